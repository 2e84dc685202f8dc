// Stands in for `node:module`, `node:url` and `node:vm`: all that loading code takes.
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { readFileSync } from "./fs";
import { dirname, resolve } from "./path";

/** What cells may import, by name. */
export const packages = new Map<string, unknown>();

export const builtinModules = ["fs", "fs/promises", "path"];

export function needsNode(what: string, instead = ""): never {
  throw new Error(
    `${what} needs Node, and this kernel runs in your browser. ${instead}To use it, install Sojourn and open the notebook there.`,
  );
}

export function createRequire(filename: string): object {
  const pathOf = (name: string): string => resolve(dirname(filename), name);
  const load = (name: string): unknown => {
    if (/^\..*\.json$/.test(name)) return JSON.parse(readFileSync(pathOf(name), "utf8") as string);
    const instead =
      name === "sojourn/parallel"
        ? "The functions of sojourn/core give the same results on one thread. "
        : "";
    return packages.get(name.replace(/^node:/, "")) ?? needsNode(JSON.stringify(name), instead);
  };
  return Object.assign(load, { cache: {}, resolve: pathOf });
}

export class SourceMap {
  private readonly map: TraceMap;

  constructor(payload: ConstructorParameters<typeof TraceMap>[0]) {
    this.map = new TraceMap(payload);
  }

  /** Its lines count from 0, and the library's from 1. Where a line's start has no entry, its last serves. */
  findEntry(line: number, column: number): { originalLine?: number } {
    const at = (place: number): number | null =>
      originalPositionFor(this.map, { line: line + 1, column: place }).line;
    const found = at(Math.max(0, column)) ?? at(1e9);
    return found === null ? {} : { originalLine: found - 1 };
  }
}

export const pathToFileURL = (path: string): URL => new URL(`file://${encodeURI(path)}`);
export const fileURLToPath = (url: string): string => decodeURI(new URL(url).pathname);

/** The code starts on the first line, so that a stack trace has its own line numbers. */
export const compileFunction = (
  code: string,
  names: string[],
  { filename }: { filename: string },
): unknown => (0, eval)(`(function (${names.join()}) {${code}\n})\n//# sourceURL=${filename}`);
