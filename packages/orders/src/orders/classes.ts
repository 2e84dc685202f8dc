import { counted, enforce, quote, reject } from "@sojourn/core/internal";
import { cellOf, type Row, UNSAVED } from "../tables/row";
import { tidyName } from "./cells";
import { keyLabel } from "./columns";
import { Numbering } from "./records";

/** The class of an order whose cells are all empty. */
const UNMARKED = "other";

/** Each order's class: the first that any of its rows gives. */
export class OrderClasses {
  /** Whether a column of classes has been found. */
  isRead = false;
  private readonly cells = new Numbering(tidyName);
  /** By cell: the first cell that differs from it in case alone. */
  private readonly spellings = new Map<string, number>();
  private readonly same: number[] = [];
  private readonly byOrder: number[] = [];
  /** For an order whose rows disagree, the first line that does. */
  private readonly conflicts = new Map<number, number>();

  /** Gives a function that notes the class in `column` of an order's row. A column of −1 has none. */
  reader(column: number): (row: Row, order: number) => void {
    if (column < 0) return () => {};
    this.isRead = true;
    return (row, order) => {
      const cell = cellOf(row, column);
      if (cell === "" || cell === UNSAVED) return;
      const number = this.numberOf(cell);
      if ((this.byOrder[order] ??= number) !== number && !this.conflicts.has(order)) {
        this.conflicts.set(order, row.line);
      }
    };
  }

  /** Gives a function from one of `orders` to its class, and warns of those that have none or several. */
  resolve(
    orders: readonly number[],
    names: readonly string[],
    column: string,
    warnings: string[],
  ): (order: number) => string {
    const unmarked = orders.filter((order) => this.byOrder[order] === undefined);
    if (unmarked.length === orders.length) {
      reject("class", `is ${quote(column)}, which is empty for every order. Name another column.`);
    }
    const fallback = this.numberOf(UNMARKED);
    const classOf = (order: number): string => this.cells.names[this.byOrder[order] ?? fallback];
    const found = new Set(orders.map(classOf));
    enforce(
      "classes",
      `The number of classes in ${quote(column)}`,
      found.size,
      `The first is ${quote([...found][0])}. Name a column with a few values, such as express and standard.`,
    );
    if (unmarked.length > 0) {
      const first = quote(keyLabel(names[unmarked[0]]));
      warnings.push(
        `${counted(unmarked.length, "order has", "orders have")} no ${quote(column)}, such as ${first}. Their class is ${quote(classOf(unmarked[0]))}.`,
      );
    }
    const mixed = orders.filter((order) => this.conflicts.has(order));
    if (mixed.length > 0) {
      const where = `${quote(keyLabel(names[mixed[0]]))} at line ${this.conflicts.get(mixed[0])}`;
      warnings.push(
        `The rows of ${counted(mixed.length, "order")} differ in ${quote(column)}, such as ${where}. Each has the class of its first row.`,
      );
    }
    return classOf;
  }

  private numberOf(cell: string): number {
    const number = this.cells.of(cell);
    if (this.same[number] === undefined) {
      const folded = this.cells.names[number].toLowerCase();
      if (!this.spellings.has(folded)) this.spellings.set(folded, number);
      this.same[number] = this.spellings.get(folded)!;
    }
    return this.same[number];
  }
}
