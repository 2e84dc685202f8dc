import type { Emitted } from "./emit";
import { RUN, SCOPE } from "./scope";
import { functionAround } from "./syntax";

/** A line of the author's own code. */
export interface Place {
  /** Such as "Cell [3]" or "helper.ts". */
  unit: string;
  /** From 0. */
  line: number;
  text: string;
  /** The function that it is in, if that has a name. */
  within?: string;
}

const FRAME = /^\s+at (?:async )?(?:(.*?) \()?sojourn-source-(\d+):(\d+):(\d+)\)?$/;
const MOST_FRAMES = 12;

/** `text` without the names that compiling added. */
export function asWritten(text: string): string {
  return text
    .replace(/\(0 ?, (?:\w+\.)?([\w$]+)\)/g, "$1")
    .replaceAll(`${SCOPE}.`, "")
    .replaceAll(`${RUN}.meta`, "import.meta")
    .replace(/\b[a-z]\w*_\d+\.(?=[\w$]+.* is not )/g, "");
}

/** The sources that have been run, indexed by their file names in stack traces. */
export class Sources {
  private readonly units: {
    unit: string;
    lines: string[];
    lineOf: Emitted["lineOf"];
    codeLines: number;
  }[] = [];

  /** Registers a source, and returns the file name to run it under. */
  add(unit: string, source: string, { code, lineOf }: Emitted): string {
    const codeLines = code.split("\n").length;
    return `sojourn-source-${this.units.push({ unit, lines: source.split(/\r?\n/), lineOf, codeLines }) - 1}`;
  }

  /** The author's lines on an error's stack, the innermost first. */
  placesOf(error: unknown): Place[] {
    const stack = String((error as Error | undefined)?.stack ?? "");
    return stack.split("\n").flatMap((frame) => {
      const [, name = "", id, line, column] = FRAME.exec(frame) ?? [];
      const { unit, lines, lineOf, codeLines } = this.units[Number(id)] ?? {};
      // Past the code there is only the call of the function that it is wrapped in.
      if (!unit || Number(line) > codeLines) return [];
      const at = lineOf(Number(line) - 1, Number(column) - 1);
      const called = name
        .replace(/^(Object|Function|exports)\.| \[as .*/g, "")
        .replace(/^.*<anonymous>$/, "");
      const within = asWritten(called) || functionAround(lines.join("\n"), at);
      return [{ unit, line: at, text: lines[at] ?? "", within }];
    });
  }
}

/** Formats a traceback, showing a recursive frame once. */
export function tracebackOf(places: readonly Place[]): string[] {
  const isNew = ({ unit, line }: Place, k: number): boolean =>
    places.findIndex((one) => one.unit === unit && one.line === line) === k;
  return places
    .filter(isNew)
    .slice(0, MOST_FRAMES)
    .map(({ unit, line, text, within }) => {
      const shown = text.trim().slice(0, 200);
      return `  \x1b[32m${unit}, line ${line + 1}\x1b[0m${within ? `, in ${within}` : ""}\n    ${shown}`;
    });
}
