import { isRecord, listOf, quote, reject, suggest } from "@sojourn/core/internal";
import { cellOf, type Row } from "../tables/row";
import { tidyIdentifier } from "./cells";
import type { Header } from "./header";
import { Numbering } from "./records";

/** For each column, the value to keep, or several. */
export type Where = Readonly<Record<string, string | number | readonly (string | number)[]>>;

/** A column's values are remembered up to this many, for speed and for messages. */
const MOST_REMEMBERED = 10_000;

const fold = (value: string): string => tidyIdentifier(value).toLowerCase();

export function checkWhere(where: unknown): void {
  const isValue = (value: unknown): boolean => typeof value === "string" || Number.isFinite(value);
  const isCondition = (values: unknown): boolean =>
    [values].flat().length > 0 && [values].flat().every(isValue);
  if (where === undefined || (isRecord(where) && Object.values(where).every(isCondition))) return;
  reject("where", `is ${quote(where)}. Give each column's values, as in { Site: "North" }.`);
}

class Condition {
  /** Whether its column has been found in some table. */
  located = false;
  private readonly wanted: Map<string, string>;
  private readonly met = new Set<string>();
  private readonly seen = new Numbering(fold);

  constructor(
    readonly column: string,
    values: Where[string],
  ) {
    this.wanted = new Map([values].flat().map((value) => [fold(String(value)), String(value)]));
  }

  holds(cell: string): boolean {
    const { seen } = this;
    const value = seen.names.length < MOST_REMEMBERED ? seen.names[seen.of(cell)] : fold(cell);
    if (!this.wanted.has(value)) return false;
    this.met.add(value);
    return true;
  }

  /** Throws if no row had any of its values, and warns of those that none had. */
  warnings(): string[] {
    const absent = [...this.wanted].flatMap(([key, value]) => (this.met.has(key) ? [] : value));
    if (absent.length === 0) return [];
    const values = `${listOf(absent.map(quote))} in ${quote(this.column)}`;
    const remedy = suggest(fold(absent[0]), this.seen.names, 8);
    if (this.met.size === 0) reject("where", `asks for ${values}, which no row has. ${remedy}`);
    return [`No row has ${values}, which the option where asks for. ${remedy}`];
  }
}

/** The option `where`. Each of its columns may be in the lines or in the table of headers. */
export class RowFilter {
  /** Set if the headers decide: the orders that they admit. */
  admitted?: Set<number>;
  private readonly conditions: Condition[];

  constructor(where: Where = {}) {
    this.conditions = Object.entries(where).map(([name, values]) => new Condition(name, values));
  }

  get columns(): string[] {
    return this.conditions.map(({ column }) => column);
  }

  /**
   * The columns that a table has for it, and a function that gives the reason to leave a row out.
   * @param table - "first" is the lines where a table of headers follows, which is then "rest".
   */
  reader(
    header: Header,
    table: "only" | "first" | "rest",
  ): { columns: number[]; faultOf(row: Row): string | undefined } {
    const own = this.conditions.filter(({ column, located }) =>
      table === "rest" ? !located : table === "only" || located || header.finds(column),
    );
    const columns = header.locate(own.map(({ column }) => ["where", column]));
    for (const condition of own) condition.located = true;
    const reasons = own.map(({ column }) => `another ${column}`);
    const faultOf = (row: Row): string | undefined => {
      let fault: string | undefined;
      // Every condition sees every row, so that a value is missed only if the file lacks it.
      for (let k = 0; k < own.length; k++) {
        if (!own[k].holds(cellOf(row, columns[k]))) fault ??= reasons[k];
      }
      return fault;
    };
    return { columns, faultOf };
  }

  warnings(): string[] {
    return this.conditions.flatMap((condition) => condition.warnings());
  }
}
