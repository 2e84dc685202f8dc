// The types of what the running Node has beyond ES2022, which is where tslab's compiler stops.
import { readFileSync } from "node:fs";
import { join } from "node:path";

const iterators = Object.getPrototypeOf(Object.getPrototypeOf([].values()));

/** Type libraries copied from a newer TypeScript. Each is used if Node has the member given. */
const NEWER: Record<string, [object, string]> = {
  "es2023.array": [Array.prototype, "toSorted"],
  "es2024.string": [String.prototype, "isWellFormed"],
  "es2024.regexp": [RegExp.prototype, "unicodeSets"],
  "es2024.arraybuffer": [ArrayBuffer.prototype, "resize"],
  "es2024.object": [Object, "groupBy"],
  "es2024.collection": [Map, "groupBy"],
  "es2024.promise": [Promise, "withResolvers"],
  "esnext.array": [Array, "fromAsync"],
  "esnext.collection": [Set.prototype, "union"],
  "esnext.promise": [Promise, "try"],
  "esnext.error": [Error, "isError"],
};

const ITERATOR_HELPERS = `interface IterableIterator<T> {
  map<U>(change: (value: T, index: number) => U): IterableIterator<U>;
  flatMap<U>(change: (value: T, index: number) => Iterable<U>): IterableIterator<U>;
  filter(keep: (value: T, index: number) => unknown): IterableIterator<T>;
  take(count: number): IterableIterator<T>;
  drop(count: number): IterableIterator<T>;
  reduce<U = T>(join: (total: U, value: T, index: number) => U, first?: U): U;
  forEach(visit: (value: T, index: number) => void): void;
  some(holds: (value: T, index: number) => unknown): boolean;
  every(holds: (value: T, index: number) => unknown): boolean;
  find(holds: (value: T, index: number) => unknown): T | undefined;
  toArray(): T[];
}
interface Generator<T> extends IterableIterator<T> {}
declare var Iterator: { from<T>(source: Iterable<T> | Iterator<T>): IterableIterator<T> };`;

const PROMPT_TYPES = ["prompt", "input"]
  .map(
    (name) => `/** Asks in the notebook for a line of text, and waits for it. */
declare function ${name}(message?: string, options?: { password?: boolean }): string;`,
  )
  .join("\n");

const IMPORT_META = `interface ImportMeta {
  url: string;
  filename: string;
  dirname: string;
}`;

export function newerTypes(): string {
  const copied = Object.entries(NEWER)
    .filter(([, [owner, member]]) => member in owner)
    .map(([name]) => readFileSync(join(__dirname, "lib", `${name}.d.txt`), "utf8"));
  return [
    ...copied,
    "map" in iterators ? ITERATOR_HELPERS : "",
    "escape" in RegExp ? "interface RegExpConstructor { escape(text: string): string }" : "",
    IMPORT_META,
    PROMPT_TYPES,
  ].join("\n");
}
