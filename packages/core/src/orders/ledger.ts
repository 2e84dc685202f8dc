import { enforce } from "../input/limits";
import type { Row } from "./delimited";
import { isBlank, tidyName } from "./header";
import { SkipLog } from "./skipped";
import { Timestamps } from "./timestamps";

/** Numbers distinct strings in order of first sight. */
export class Numbering {
  readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(private readonly tidy: (text: string) => string = (text) => text) {}

  /** Frees the strings, once only their numbers matter. Gives how many there were. */
  release(): number {
    this.numbers.clear();
    return this.names.splice(0).length;
  }

  of(text: string): number {
    const known = this.numbers.get(text);
    if (known !== undefined) return known;
    // A copy, since a slice would keep its whole piece of the file in memory.
    const own = ` ${text}`.slice(1);
    const name = this.tidy(own);
    const number = name === own ? this.names.push(own) - 1 : this.of(name);
    this.numbers.set(own, number);
    return number;
  }
}

const FIELDS = 5;

/** The usable lines of an order file, five whole numbers each. */
export class Ledger {
  readonly orders = new Numbering();
  readonly queues = new Numbering(tidyName);
  readonly products = new Numbering(tidyName);
  readonly quantities = new Numbering();
  readonly timestamps = new Timestamps();
  readonly skipped = new SkipLog();
  /** Lines that are used, but whose time is not. */
  readonly untimed = new SkipLog("Ignored the time of");
  readonly warnings: string[] = [];
  length = 0;
  private data = new Int32Array(1024 * FIELDS);

  /** `product` is −1 where the file has none. `quantity` is the number of its spelling. */
  add(line: number, order: number, queue: number, product: number, quantity: number): void {
    if (this.length * FIELDS === this.data.length) {
      const wider = new Int32Array(2 * this.data.length);
      wider.set(this.data);
      this.data = wider;
    }
    enforce("orderLines", "The number of order lines", this.length + 1, "Fit a shorter period.");
    const { data } = this;
    const at = FIELDS * this.length++;
    data[at] = line;
    data[at + 1] = order;
    data[at + 2] = queue;
    data[at + 3] = product;
    data[at + 4] = quantity;
  }

  noteHeadings(rows: readonly Row[]): void {
    for (const row of rows) {
      if (!isBlank(row)) this.skipped.add("what looks like a heading", row.line);
    }
  }

  line = (k: number): number => this.data[FIELDS * k];
  order = (k: number): number => this.data[FIELDS * k + 1];
  queue = (k: number): number => this.data[FIELDS * k + 2];
  product = (k: number): number => this.data[FIELDS * k + 3];
  quantity = (k: number): number => this.data[FIELDS * k + 4];
}

/** Whether a cell is empty, or holds a program's way of saying so. */
export function isMissing(cell: string): boolean {
  return (
    cell === "" || (cell.length < 9 && /^(#?n\/a|#nv|null|nan|#[a-z][a-z/0]*[!?]|\\N)$/i.test(cell))
  );
}
