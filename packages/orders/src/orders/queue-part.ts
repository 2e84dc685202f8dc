import { quote, reject } from "@sojourn/core/internal";
import { isMissing, isRule, isTotal, tidyIdentifier } from "./cells";
import type { AnyOrderOptions } from "./options";

function rangeOf(option: string, given: string | number): [from: number, to: number] {
  const [, from, to = from] =
    /^([1-9]\d*)(?:\s*[-–]\s*([1-9]\d*))?$/.exec(String(given).trim()) ?? [];
  if (Number(to) >= Number(from)) return [Number(from) - 1, Number(to)];
  return reject(option, `is ${quote(given)}. Count from 1, and write it like "1" or "1-3".`);
}

/** Gives a function from a cell to its queue's name; "" where the code has no such part. */
export function queueNamer({ queuePart, queueChars }: AnyOrderOptions): (cell: string) => string {
  const parts = queuePart === undefined ? undefined : rangeOf("queuePart", queuePart);
  const chars = queueChars === undefined ? undefined : rangeOf("queueChars", queueChars);
  return (cell) => {
    let name = tidyIdentifier(cell);
    // A part of "Total" would pass for a queue.
    if ((!parts && !chars) || isMissing(name) || isRule(name) || isTotal(name)) return name;
    if (parts) {
      const found = [...name.matchAll(/[\p{L}\p{N}]+/gu)];
      const last = found[parts[1] - 1];
      name = last ? name.slice(found[parts[0]].index, last.index + last[0].length) : "";
    }
    if (chars) name = name.length < chars[1] ? "" : name.slice(...chars).trim();
    return name;
  };
}
