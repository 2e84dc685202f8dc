// What a file says of its orders after they are placed: due times, completions and scans.
import { counted, quote, type Scan } from "@sojourn/core/internal";
import { cellOf, type Row } from "../tables/row";
import type { OrderTimes } from "../times/arrivals";
import { laterTimes } from "../times/later-times";
import { Timestamps } from "../times/timestamps";
import { tidyIdentifier } from "./cells";
import { namesIn } from "./columns";
import type { Header } from "./header";
import type { AnyOrderOptions } from "./options";
import { Numbering } from "./records";

/** Times are in seconds from when the order was placed, and orders go by their numbers in the file. */
export interface FollowedUp {
  due?: Float64Array;
  done?: Float64Array;
  scans?: Scan[];
}

const OPTIONS = ["due", "done"] as const;

export class FollowUp {
  /** Each is set once its column is found. With a picker, `done` is noted by line and not by order. */
  private readonly columns: { due?: Timestamps; done?: Timestamps } = {};
  private readonly inLines = new Set<string>();
  private readonly pickers = new Numbering(tidyIdentifier);
  private readonly pickerOf: number[] = [];

  /** Gives a function that notes a row of the lines, with its index among them, or a row of the headers. */
  reader(
    table: "lines" | "headers",
    header: Header,
    opening: readonly Row[],
    options: AnyOrderOptions,
  ): (row: Row, order: number, line?: number) => void {
    const byLine = table === "lines" && options.picker !== undefined;
    const readers = OPTIONS.flatMap((option) => {
      const names = namesIn(options[option]);
      const isScan = byLine && option === "done";
      const isHere =
        table === "headers"
          ? !this.inLines.has(option)
          : isScan || !options.headers || names.every((name) => header.finds(name));
      if (names.length === 0 || !isHere) return [];
      if (table === "lines") this.inLines.add(option);
      const columns = header.locate(names.map((name) => [option, name]));
      return { isScan, note: (this.columns[option] ??= new Timestamps()).reader(columns, opening) };
    });
    const [pickerAt] = header.locate([["picker", byLine ? options.picker : undefined]]);
    return (row, order, line) => {
      for (const { isScan, note } of readers) note(row, isScan ? line! : order);
      if (byLine) this.pickerOf[line!] = this.pickers.of(cellOf(row, pickerAt));
    };
  }

  /** `lineOf` gives a line that is used, by its index, and undefined for any other. */
  resolve(
    placed: OrderTimes,
    lineOf: (index: number) => Omit<Scan, "picker" | "time"> | undefined,
    options: AnyOrderOptions,
    warnings: string[],
  ): FollowedUp {
    const found: FollowedUp = {};
    for (const option of OPTIONS) {
      const timestamps = this.columns[option];
      if (!timestamps) continue;
      const isScan = option === "done" && options.picker !== undefined;
      const orderOf = (key: number): number => (isScan ? (lineOf(key)?.order ?? -1) : key);
      const after = laterTimes(option, timestamps, placed, orderOf, options, warnings);
      const byOrder = (found[option] = new Float64Array(placed.byOrder.length).fill(NaN));
      // An order is due with its first line, and done with its last.
      const choose = option === "due" ? Math.min : Math.max;
      const scans: Scan[] = [];
      after.forEach((time, k) => {
        if (Number.isNaN(time)) return;
        const key = timestamps.read(k).order;
        const order = orderOf(key);
        byOrder[order] = Number.isNaN(byOrder[order]) ? time : choose(byOrder[order], time);
        if (isScan) {
          scans.push({ ...lineOf(key)!, picker: this.pickers.names[this.pickerOf[key]], time });
        }
      });
      if (!isScan) continue;
      found.scans = scans.filter(({ picker }) => picker !== "");
      const nameless = scans.length - found.scans.length;
      if (nameless > 0) {
        warnings.push(`Left out ${counted(nameless, "scan")} with no ${quote(options.picker)}.`);
      }
    }
    return found;
  }
}
