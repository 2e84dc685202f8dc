import { checkChoice, checkNumber, checkOptions, checkPositive, checkWhole } from "../input/checks";
import { reject } from "../input/errors";
import { enforce, limits } from "../input/limits";
import { tabulate } from "../numerics/arrays";
import { quote } from "../text/wording";

/** Evenly spaced values, both ends included. */
export interface Span {
  from: number;
  to: number;
  /** 50 by default. */
  points?: number;
  scale?: "linear" | "log";
  /** What the values are, for tables and axes. */
  label?: string;
}

/** The values of a swept parameter: a list, or a span. */
export type Range = readonly number[] | Span;

export interface Axis {
  /** Set if its values are arrival rates, in a unit that the model names. */
  isRate?: boolean;
  label: string;
  values: number[];
  scale: "linear" | "log";
}

export function axisOf(field: string, range: Range | undefined, label: string): Axis {
  if (Array.isArray(range) && range.length > 0) {
    enforce("points", `${field}.length`, range.length, "Ask for fewer.");
    return {
      label,
      scale: "linear",
      values: range.map((x, k) => checkNumber(`${field}[${k}]`, x)),
    };
  }
  if (typeof range !== "object" || range === null || Array.isArray(range)) {
    reject(field, `is ${quote(range)}. Give a list of values, or { from, to, points }.`);
  }
  const span = range as Span;
  checkOptions(span, ["from", "to", "points", "scale", "label"]);
  const scale = checkChoice(`${field}.scale`, span.scale ?? "linear", ["linear", "log"]);
  const check = scale === "log" ? checkPositive : checkNumber;
  const [from, to] = [check(`${field}.from`, span.from), check(`${field}.to`, span.to)];
  const last = checkWhole(`${field}.points`, span.points ?? 50, 2, limits.points) - 1;
  const between = (share: number): number =>
    scale === "log" ? from * (to / from) ** share : from + (to - from) * share;
  // Fifteen digits turn 0.30000000000000004 back into 0.3.
  const values = tabulate(last + 1, (k) =>
    k === last ? to : Number(between(k / last).toPrecision(15)),
  );
  return { label: span.label ?? label, scale, values };
}
