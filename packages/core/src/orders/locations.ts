import { reject } from "../input/errors";
import type { Source } from "../files/decode";
import { enforce } from "../input/limits";
import { listOf, quote } from "../text/wording";
import type { Row } from "./delimited";
import { Header, headerFitness, isBlank, tidyName } from "./header";
import { isMissing } from "./ledger";
import type { OrderOptions } from "./options";
import { SkipLog } from "./skipped";
import { readTable, within } from "./table-reader";

/** Each product's queue, by their tidied names. */
export type Locations = Map<string, string>;

const HEADINGS = /product|sku|item|artic|artikel|queue|aisle|alley|zone|location/i;

/** The product's and the queue's column, and the first row of data. */
function layoutOf(
  opening: readonly Row[],
  { product, queue }: OrderOptions,
): [number, number, number] {
  const header = new Header(
    opening,
    [product, queue].flatMap((name) => name ?? []),
  );
  const used = header.cells.flatMap((cell, c) => (cell.trim() === "" ? [] : [c]));
  const [at, where] = [product, queue].map((name) =>
    name && header.has(name) ? header.locate([["locations", name]])[0] : undefined,
  );
  if (at !== undefined && where !== undefined) return [at, where, header.index + 1];
  if (used.length !== 2) {
    const columns = listOf(header.names.map(quote), "and");
    reject(
      "locations",
      `has the columns ${columns}. Keep two, or name them with the options product and queue.`,
    );
  }
  const [first, second] = at === used[1] || where === used[0] ? [used[1], used[0]] : used;
  // A first row is a header if it says so, or if its queue is nobody else's while queues are shared.
  const queues = opening.slice(header.index).map(({ cells }) => tidyName(cells[second] ?? ""));
  const lone = queues.lastIndexOf(queues[0]) === 0;
  const looksNamed =
    lone &&
    !/\d/.test(queues[0]) &&
    queues.slice(1).every((name) => name === "" || /\d/.test(name));
  const titled =
    at !== undefined ||
    where !== undefined ||
    looksNamed ||
    (lone && header.names.some((name) => HEADINGS.test(name) && !/\d/.test(name)));
  return [first, second, header.index + Number(titled)];
}

async function readLocationTable(
  source: Source,
  options: OrderOptions,
  warnings: string[],
): Promise<Locations> {
  const locations: Locations = new Map();
  const skipped = new SkipLog();
  const names = [options.product, options.queue].flatMap((name) => name ?? []);
  let layout: [number, number, number] | undefined;
  for await (const rows of readTable(
    source,
    headerFitness(names),
    { encoding: options.encoding, sheet: options.locationsSheet, sheetOption: "locationsSheet" },
    warnings,
  )) {
    const from = layout ? 0 : (layout = layoutOf(rows, options))[2];
    for (const row of rows.slice(from).filter((one) => !isBlank(one))) {
      const [product, queue] = [layout[0], layout[1]].map((c) => tidyName(row.cells[c] ?? ""));
      const earlier = locations.get(product) ?? queue;
      if (isMissing(product) || isMissing(queue)) {
        skipped.add("an empty cell in the locations", row.line);
      } else if (earlier === queue) locations.set(product, queue);
      else {
        reject(
          `Line ${row.line}`,
          `puts ${quote(product)} in ${quote(queue)}, but it is already in ${quote(earlier)}. Keep one.`,
        );
      }
    }
    enforce("products", "The number of products", locations.size, "Leave out those never ordered.");
  }
  warnings.push(...skipped.sentences);
  return locations;
}

export function isRecord(locations: OrderOptions["locations"]): boolean {
  return (
    typeof locations === "object" &&
    [Object.prototype, null].includes(Object.getPrototypeOf(locations))
  );
}

/** Removes a table's leading rows that only the orders show to be headings: nobody orders them, or shares their queue. */
export function dropHeadings(
  locations: Locations,
  ordered: ReadonlySet<string>,
  warnings: string[],
): void {
  const queues = [...locations.values()];
  for (const [product, queue] of [...locations].slice(0, 3)) {
    if (ordered.has(product) || queues.indexOf(queue) !== queues.lastIndexOf(queue)) return;
    locations.delete(product);
    warnings.push(
      `The row ${quote(product)}, ${quote(queue)} at the top of the locations is read as a heading.`,
    );
  }
}

export async function readLocations(
  options: OrderOptions,
  warnings: string[],
): Promise<Locations | undefined> {
  const { locations } = options;
  if (!locations) return undefined;
  if (!isRecord(locations)) {
    return within("the locations", () => readLocationTable(locations as Source, options, warnings));
  }
  return new Map(
    Object.entries(locations).map(([product, queue]) => [
      tidyName(product),
      tidyName(String(queue)),
    ]),
  );
}
