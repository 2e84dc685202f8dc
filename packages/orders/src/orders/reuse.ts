import { counted, quote } from "@sojourn/core/internal";
import { cellOf, type Row } from "../tables/row";
import { keyLabel, namesIn } from "./columns";
import type { Header } from "./header";
import type { AnyOrderOptions } from "./options";
import { Numbering } from "./records";
import { readDate, splitTimestamp } from "../times/syntax";

/** Detects order numbers that are reused on another date, when no `time` column is given. */
export class ReuseWatch {
  private readonly dates = new Numbering();
  /** For each order, the date of its first line. */
  private readonly firsts: number[] = [];
  private readonly again = new Map<number, number>();
  /** The order and the date of the line before. */
  private last = -1;
  private day = "";

  /** Undefined if the file has no column of dates, or has it in its key. */
  static of(
    header: Header,
    opening: readonly Row[],
    key: readonly number[],
  ): ReuseWatch | undefined {
    const sample = opening.slice(0, 20);
    const isDate = (cell: string): boolean =>
      !/^\d+$/.test(cell) &&
      readDate(splitTimestamp(cell).date).some(Number.isFinite) &&
      /\d{4}|:/.test(cell);
    const column = header.cells.findIndex(
      (_, c) => sample.filter((row) => isDate(cellOf(row, c))).length > 0.8 * sample.length,
    );
    if (column < 0 || key.length > 1 || key.includes(column)) return undefined;
    return new ReuseWatch(
      column,
      header.positional ? `#${column + 1}` : header.cells[column].trim(),
    );
  }

  private constructor(
    private readonly column: number,
    private readonly name: string,
  ) {}

  add(row: Row, order: number): void {
    if (order === this.last) return;
    this.last = order;
    const cell = cellOf(row, this.column);
    if (!(this.day && cell.startsWith(this.day) && !/\d/.test(cell.charAt(this.day.length)))) {
      this.day = splitTimestamp(cell).date;
    }
    const date = this.dates.of(this.day);
    if ((this.firsts[order] ??= date) !== date && !this.again.has(order)) {
      this.again.set(order, row.line);
    }
  }

  warnings(orders: readonly string[], options: AnyOrderOptions): string[] {
    if (this.again.size < Math.max(2, 0.05 * orders.length)) return [];
    const [[order, line]] = this.again;
    const key = [...namesIn(options.order), `date(${this.name})`].join();
    return [
      `The lines of ${counted(this.again.size, "order")} lie days apart, and are counted as one: ${quote(keyLabel(orders[order]))} comes again at line ${line}, with another ${quote(this.name)}. If numbers are used again, set the option order to ${quote(key)}.`,
    ];
  }
}
