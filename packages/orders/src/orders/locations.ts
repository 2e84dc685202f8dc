import { enforce, listOf, quote, reject, type Source } from "@sojourn/core/internal";
import { readTable, namingFile } from "../tables/read-table";
import { cellOf, isBlank, type Row, UNSAVED } from "../tables/row";
import { SkipLog } from "../tables/skipped";
import { isMissing, isRule, isTotal, tidyIdentifier, unpadded } from "./cells";
import { namesIn } from "./columns";
import { Header, headerScorer } from "./header";
import type { AnyOrderOptions } from "./options";
import { queueNamer } from "./queue-part";

/** Each product's queue, by their tidied names. */
export class Locations extends Map<string, string> {
  private loose?: Map<string, string | undefined>;

  /** The listed product that a cell means, even if one of the two has lost its leading zeros. */
  nameOf(cell: string): string | undefined {
    if (this.has(cell)) return cell;
    const name = tidyIdentifier(cell);
    if (this.has(name)) return name;
    if (!/^\d+$/.test(name)) return undefined;
    if (!this.loose) {
      const loose = (this.loose = new Map());
      for (const one of this.keys()) {
        loose.set(unpadded(one), loose.has(unpadded(one)) ? undefined : one);
      }
    }
    return this.loose.get(unpadded(name));
  }

  queueOf(cell: string): string | undefined {
    return this.get(this.nameOf(cell) ?? "");
  }
}

const SECOND_PLACE = "a second queue for a product in the locations";

const heading = (words: string): RegExp =>
  new RegExp(`^(${words})[ _.-]?(id|no\\.?|nr\\.?|num|number|nummer|code|name|#)?$`, "i");
const PRODUCT = heading("product|sku|item|article|artikel|material|matnr|part|stock ?code|ean|upc");
/** Headers of a queue column, the likeliest first. */
const QUEUES = [
  heading("queue|aisle|alley|gang"),
  heading("zone|area|department"),
  heading("location|(storage )?bin|lagerplatz"),
];

/** The names of the product's and the queue's column, where an option gives them. */
const givenNames = (options: AnyOrderOptions): (string | undefined)[] => [
  options.locationsProduct ?? options.product,
  options.locationsQueue ?? options.queue,
];

/** The product's and the queue's column, and the first row that may be data. */
function layoutOf(
  opening: readonly Row[],
  options: AnyOrderOptions,
  warnings: string[],
): [number, number, number] {
  const given = givenNames(options);
  const header = new Header(
    opening,
    given.flatMap((name) => name ?? []),
  );
  const told = header.locate([
    ["locationsProduct", options.locationsProduct],
    ["locationsQueue", options.locationsQueue],
  ]);
  const named = given.map((name) =>
    name && header.has(name) ? header.locate([["locations", name]])[0] : -1,
  );
  const used = header.cells.flatMap((cell, c) => (cell.trim() === "" ? [] : [c]));
  const only = (pattern: RegExp): number | undefined => {
    const found = used.filter((c) => pattern.test(header.cells[c].trim()) && !named.includes(c));
    return found.length === 1 ? found[0] : undefined;
  };
  // A row such as "P1,Zone" is data, so a queue's heading alone makes no header.
  const guessed = [only(PRODUCT), QUEUES.map(only).find((c) => c !== undefined)];
  const titled = named.some((c) => c >= 0) || guessed[0] !== undefined;
  let [product, queue] = [0, 1].map((k) =>
    told[k] >= 0 ? told[k] : named[k] >= 0 ? named[k] : titled ? guessed[k] : undefined,
  );
  if (used.length === 2) {
    product ??= used.find((c) => c !== queue);
    queue ??= used.find((c) => c !== product);
  }
  if (product === undefined || queue === undefined || product === queue) {
    const columns = listOf(
      used.map((c) => `${quote(header.cells[c].trim())} (#${c + 1})`),
      "and",
    );
    reject(
      "locations",
      `has the columns ${columns}. Say which is which with the option locationsProduct and the option locationsQueue.`,
    );
  }
  if (used.length > 2 && [0, 1].some((k) => told[k] < 0 && named[k] < 0)) {
    const [of, where] = [product, queue].map((c) => quote(header.cells[c].trim()));
    warnings.push(
      `In the locations, ${of} is read as the product and ${where} as its queue. To change that, set the option locationsProduct or the option locationsQueue.`,
    );
  }
  // A queue with no digit above queues that all have one is a heading too.
  const [top, ...rest] = opening.slice(header.index).map((row) => cellOf(row, queue));
  const looksNamed =
    !/\d/.test(top + cellOf(opening[header.index], product)) &&
    rest.every((name) => name === "" || /\d/.test(name)) &&
    QUEUES.some((one) => one.test(top));
  return [product, queue, header.index + Number(titled || looksNamed)];
}

async function readLocationTable(
  source: Source,
  options: AnyOrderOptions,
  warnings: string[],
): Promise<Locations> {
  const locations = new Locations();
  const skipped = new SkipLog();
  const queueOf = queueNamer(options);
  const keep = namesIn(options.keep);
  const reading = {
    scorer: headerScorer(givenNames(options).flatMap((name) => name ?? [])),
    warnings,
    encoding: options.encoding,
    sheet: options.locationsSheet,
    sheetOption: "locationsSheet",
  };
  const isNone = (name: string): boolean =>
    !keep.includes(name) && (isMissing(name) || isRule(name));
  let layout: [number, number, number] | undefined;
  for await (const rows of readTable(source, reading)) {
    const from = layout ? 0 : (layout = layoutOf(rows, options, warnings))[2];
    for (const row of rows.slice(from).filter((one) => !isBlank(one))) {
      const cells = [cellOf(row, layout[0]), cellOf(row, layout[1])];
      const [product, queue] = [tidyIdentifier(cells[0]), queueOf(cells[1])];
      const earlier = locations.get(product) ?? queue;
      if (cells.includes(UNSAVED)) {
        skipped.add("a formula in the locations that has no saved value", row.line);
      } else if (isNone(product) || isNone(queue)) {
        skipped.add("an empty cell in the locations", row.line);
      } else if (!keep.includes(queue) && (isTotal(queue) || /^(grand )?total:?$/i.test(product))) {
        skipped.add("a total in the locations", row.line);
      } else if (earlier === queue) locations.set(product, queue);
      else skipped.add(SECOND_PLACE, row.line);
    }
    enforce("products", "The number of products", locations.size, "Leave out those never ordered.");
  }
  skipped.remark(SECOND_PLACE, "A product is picked at the first queue that is listed for it.");
  warnings.push(...skipped.sentences);
  return locations;
}

export function isRecord(locations: AnyOrderOptions["locations"]): boolean {
  return (
    typeof locations === "object" &&
    [Object.prototype, null].includes(Object.getPrototypeOf(locations))
  );
}

/** Drops heading and footer rows, known by a product never ordered and a queue no other has. */
export function dropHeadings(
  locations: Locations,
  ordered: ReadonlySet<string>,
  warnings: string[],
): void {
  const rows = [...locations];
  const queues = [...locations.values()];
  const isLone = ([product, queue]: [string, string]): boolean =>
    !ordered.has(product) && queues.indexOf(queue) === queues.lastIndexOf(queue);
  const drop = ([product, queue]: [string, string], what: string): void => {
    locations.delete(product);
    warnings.push(`The row ${quote(product)}, ${quote(queue)} at the ${what}.`);
  };
  for (const row of rows.slice(0, 3)) {
    if (!isLone(row)) break;
    drop(row, "top of the locations is read as a heading");
  }
  const last = rows.at(-1);
  if (
    last &&
    locations.has(last[0]) &&
    isLone(last) &&
    !/\d/.test(last[0]) &&
    rows.slice(1, -1).every(([product]) => /\d/.test(product)) &&
    rows.length > 2
  ) {
    drop(last, "end of the locations is read as a footer");
  }
}

export async function readLocations(
  options: AnyOrderOptions,
  warnings: string[],
): Promise<Locations | undefined> {
  const { locations } = options;
  if (!locations) return undefined;
  if (!isRecord(locations)) {
    return namingFile("the locations", () =>
      readLocationTable(locations as Source, options, warnings),
    );
  }
  const queueOf = queueNamer(options);
  return new Locations(
    Object.entries(locations).map(([product, queue]) => [
      tidyIdentifier(product),
      queueOf(String(queue)),
    ]),
  );
}
