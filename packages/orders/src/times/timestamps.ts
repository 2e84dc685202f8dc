import { quote } from "@sojourn/core/internal";
import { cellOf, type Row } from "../tables/row";
import { copyOf, Numbering, Records } from "../orders/records";
import { joinTimestamp, otherOffsetIn, splitTimestamp, type Timestamp } from "./syntax";

/** One line's timestamp, before the file's date order, scale and zone are known. */
export interface RawTimestamp {
  order: number;
  line: number;
  /** The index of its date in `Timestamps.dates`, or BARE if the timestamp is a bare number. */
  date: number;
  /** The bare number, or else the seconds since midnight, or NO_CLOCK. */
  value: number;
  /** Seconds ahead of UTC; NaN if it has no zone. */
  offset: number;
}

export const [BARE, NO_CLOCK] = [-1, -1];
const FIELDS = 5;
/** The most timestamps whose full text is kept for messages. */
const MOST_EXAMPLES = 5000;

/** A record for `Timestamps.read` to fill, so that a loop allocates nothing. */
export function blankTimestamp(): RawTimestamp {
  return { order: 0, line: 0, date: 0, value: 0, offset: 0 };
}

const isBare = (text: string): boolean =>
  /^\d+([.,]\d+)?(e\+?\d+)?$/i.test(text) &&
  !/^((19|20)\d\d[01]\d[0-3]\d|0{8}|9{4}1231)$/.test(text);

export class Timestamps {
  readonly dates = new Numbering();
  /** For each offset that is written as an ambiguous abbreviation, the other offset that it may mean. */
  readonly otherOffsets = new Map<number, number>();
  private readonly records = new Records((length) => new Float64Array(length), FIELDS);
  private readonly examples = new Map<number, string>();
  private readonly offsets = new Set<number | undefined>();

  get length(): number {
    return this.records.length;
  }

  /** Gives a function that notes an order's time from one column, or from a date's and a clock's. */
  reader(columns: readonly number[], opening: readonly Row[]): (row: Row, order: number) => void {
    const [dateAt, clockAt] = columns;
    if (dateAt === undefined) return () => {};
    // A time of day that was stored as a number has lost its leading zeros.
    const padTo =
      clockAt !== undefined && opening.some((row) => /^\d{5,6}$/.test(cellOf(row, clockAt)))
        ? 6
        : 4;
    let [lastOrder, lastText] = [-1, ""];
    return (row, order) => {
      const date = cellOf(row, dateAt);
      const clock = clockAt === undefined ? undefined : cellOf(row, clockAt);
      const text = clock === undefined ? date : `${date} ${clock}`;
      if (order === lastOrder && text === lastText) return;
      lastOrder = order;
      lastText = text;
      this.add(
        order,
        row.line,
        text,
        clock === undefined ? splitTimestamp(date) : joinTimestamp(date, clock, padTo),
      );
    };
  }

  read(k: number, out = blankTimestamp()): RawTimestamp {
    const { data } = this.records;
    out.order = data[FIELDS * k];
    out.line = data[FIELDS * k + 1];
    out.date = data[FIELDS * k + 2];
    out.value = data[FIELDS * k + 3];
    out.offset = data[FIELDS * k + 4];
    return out;
  }

  /** A record also covers later lines that repeat it, so mark its line if any of those is marked. */
  spreadMarks(byLine: Uint8Array): void {
    const { data, length } = this.records;
    for (let k = length - 1, end = byLine.length; k >= 0; k--) {
      const line = data[FIELDS * k + 1];
      while (--end > line) byLine[line] |= byLine[end];
    }
  }

  /** Such as `line 7 has "03/04/2026 08:00"`. */
  readonly cite = (k: number): string => {
    const { line, date, value } = this.read(k);
    return `line ${line} has ${quote(this.examples.get(line) ?? (date === BARE ? String(value) : this.dates.names[date]))}`;
  };

  private add(order: number, line: number, text: string, { date, clock, offset }: Timestamp): void {
    const known = this.dates.names.length;
    const bare = clock === undefined && isBare(date);
    const at = this.records.add();
    const { data } = this.records;
    data[at] = order;
    data[at + 1] = line;
    data[at + 2] = bare ? BARE : this.dates.of(date);
    data[at + 3] = bare ? Number(date.replace(",", ".")) : (clock ?? NO_CLOCK);
    data[at + 4] = offset ?? NaN;
    const other =
      offset === undefined || this.offsets.has(offset) ? undefined : otherOffsetIn(text, offset);
    if (other !== undefined) this.otherOffsets.set(offset!, other);
    const isNew =
      this.dates.names.length > known || !this.offsets.has(offset) || Number.isNaN(clock);
    if (isNew && this.examples.size < MOST_EXAMPLES) {
      this.examples.set(line, copyOf(text));
      this.offsets.add(offset);
    }
  }
}
