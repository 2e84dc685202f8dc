import { enforce } from "@sojourn/core/internal";
import { isBlank, type Row } from "../tables/row";
import { SkipLog } from "../tables/skipped";
import { tidyIdentifier } from "./cells";
import { OrderClasses } from "./classes";
import { tidyKey } from "./columns";
import { Files } from "./files";
import { FollowUp } from "./follow-up";
import { Positions } from "./positions";
import { LargeNumbering, Numbering, Records } from "./records";
import { RowFilter, type Where } from "./row-filter";
import { Timestamps } from "../times/timestamps";

const FIELDS = 5;

/** The candidate order lines of a file, stored as five integers each. */
export class LineStore {
  readonly orders = new LargeNumbering(tidyKey);
  readonly queues = new Numbering();
  readonly products = new Numbering(tidyIdentifier);
  readonly quantities = new Numbering();
  readonly classes = new OrderClasses();
  readonly timestamps = new Timestamps();
  readonly followUp = new FollowUp();
  /** By line index: its cell count minus the usual count, if that is not 0. */
  readonly extraCells = new Map<number, number>();
  readonly files = new Files();
  readonly filter: RowFilter;
  readonly positions = new Positions();
  readonly skipped = new SkipLog();
  readonly warnings: string[] = [];
  private readonly records = new Records((length) => new Int32Array(length), FIELDS);

  constructor(where?: Where) {
    this.filter = new RowFilter(where);
  }

  get length(): number {
    return this.records.length;
  }

  /** `product` is −1 if the file has none. `quantity` is an index into `quantities.names`. */
  add(line: number, order: number, queue: number, product: number, quantity: number): void {
    enforce("orderLines", "The number of order lines", this.length + 1, "Fit a shorter period.");
    const at = this.records.add();
    const { data } = this.records;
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

  line = (k: number): number => this.records.data[FIELDS * k];
  order = (k: number): number => this.records.data[FIELDS * k + 1];
  queue = (k: number): number => this.records.data[FIELDS * k + 2];
  product = (k: number): number => this.records.data[FIELDS * k + 3];
  quantity = (k: number): number => this.records.data[FIELDS * k + 4];
}
