// The user's work, as one plain value. Undo, saving, restoring and scenarios act on it whole, and
// every result derives from it. Notebooks and browsers store it, so keys may only be added.
import type { AnyModel, BatchTime, Shift, TimeUnit } from "@sojourn/core";
import type { AnyFitOptions } from "@sojourn/orders";
import type { DistributionView } from "../figures/distribution";
import type { ReplayView } from "../figures/replay";
import type { ExplorerMeasure, ShownTable, View } from "./views";

/** The promise. A number that is being typed may be text for a moment. */
export interface PromiseSettings {
  of: BatchTime;
  percent: number;
  /** All but "within" need an order file with times, and "due" its column of due times. */
  promiseBy: "within" | "cutoff" | "due";
  /** In `withinUnit`, if the model has a unit. */
  within: number | "";
  withinUnit: TimeUnit;
  /** By class, where it has a time of its own. */
  classWithin: Record<string, number | "">;
  placedBy: string;
  dueAt: string;
}

export const PROMISE_KEYS = [
  "of",
  "percent",
  "promiseBy",
  "within",
  "withinUnit",
  "classWithin",
  "placedBy",
  "dueAt",
] as const;

/** The promise, and what the user has chosen to see. Undo leaves that choice alone. */
export interface Options extends PromiseSettings {
  tab: View;
  measure: ExplorerMeasure;
  relative: boolean;
  asymptotes: boolean;
  show: DistributionView;
  farTail: boolean;
  allDisciplines: boolean;
  replayBy: ReplayView | "";
  seed: number;
  maxMoves: number;
  /** The discipline that the formula's boundary sets against exhaustive service. */
  rival: "locally-gated" | "globally-gated";
  /** What the file's completions are, and whether the roster is the one that was worked. */
  doneIs: BatchTime;
  rosterWorked: boolean;
}

/** What stays true of a queue whatever it is called. */
export interface QueueIdentity {
  /** Its name in the order file. */
  inFile?: string;
  /** The name as typed, while the names are not all usable. The draft keeps the last that were. */
  typed?: string;
}

/** An uploaded file. Its bytes are kept apart, under its `id`, and may be missing. */
export interface FileRef {
  id: string;
  name: string;
  columns: string[];
}

export type SideTable = "locations" | "headers";
export type TableRole = "orders" | SideTable;
export type PickedFiles = Record<TableRole, FileRef | null>;

export interface FitRequest {
  options: Partial<AnyFitOptions>;
  /** For a file with no times: the orders an hour, or a day if that is the unit. */
  demand?: number | "";
  /** Attach the orders to the current model, instead of making a new one. */
  keepModel?: boolean;
}

/** Its queues go by their names in the file. */
export interface ProductMove {
  product: string;
  from: string;
  to: string;
}

/** What reading an order file found. */
export interface Found {
  queues: string[];
  classes: string[];
  products: boolean;
  tables: ShownTable[];
  warnings: string[];
}

/** An order file, how it is read, and the products that have been moved since. */
export interface Reading extends Found {
  files: PickedFiles;
  request: FitRequest;
  moves: ProductMove[];
}

/** All that goes with a model. */
export interface Setting {
  /** In the order of the model's queues. */
  identities: QueueIdentity[];
  orders: Reading | null;
  /** As edited, which may not be valid. */
  roster: Shift[] | null;
}

export interface ExplorerDocument extends Setting {
  /** The model as edited, which may not be valid. */
  draft: AnyModel;
  scenario: AnyModel | null;
  scenarioSetting: Setting | null;
  options: Options;
}

/** What any release has stored: the first had only these three keys, and fewer options. */
export type StoredDocument = Pick<ExplorerDocument, "draft" | "scenario" | "options"> &
  Partial<ExplorerDocument>;

export const settingOf = ({ identities, orders, roster }: Setting): Setting => ({
  identities,
  orders,
  roster,
});

export const isTimed = (orders: Reading | null): boolean => Boolean(orders?.request.options.time);

/** How the promise is put, of the ways that the order file allows. */
export function promiseKind(
  { promiseBy }: Pick<Options, "promiseBy">,
  orders: Reading | null,
): Options["promiseBy"] {
  const isPossible = promiseBy === "due" ? orders?.request.options.due : isTimed(orders);
  return isPossible ? promiseBy : "within";
}

/** Tells files apart by their size and two hashes: FNV-1a, with its own prime and with another. */
export function fingerprintOf(bytes: Uint8Array): string {
  let one = 0x811c9dc5;
  let other = one;
  for (let k = 0; k < bytes.length; k++) {
    one = Math.imul(one ^ bytes[k], 0x01000193);
    other = Math.imul(other ^ bytes[k], 0x5bd1e995) ^ (other >>> 15);
  }
  return [bytes.length, one >>> 0, other >>> 0].map((part) => part.toString(36)).join("-");
}
