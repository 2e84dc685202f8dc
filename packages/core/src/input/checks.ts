import { reject } from "./errors";
import { quote, suggest } from "../text/wording";

export const isRecord = (value: unknown): value is Record<PropertyKey, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Refuses an options object with a key outside `known`, so that a misspelling is never ignored. */
export function checkOptions(options: unknown, known: readonly string[]): void {
  if (!isRecord(options)) {
    reject("options", `is ${quote(options)}. Give an object, such as { ${known[0]}: … }.`);
  }
  for (const key of Object.keys(options)) {
    if (!known.includes(key)) reject(key, `is not an option here. ${suggest(key, known)}`);
  }
}

export function checkChoice<T extends string>(
  field: string,
  value: unknown,
  choices: readonly T[],
): T {
  if (choices.includes(value as T)) return value as T;
  return reject(field, `is ${quote(value)}. ${suggest(value, choices)}`);
}

/** Returns `value` if it is a number that passes `accept`. `wanted` completes "Use …". */
export function checkNumber(
  field: string,
  value: unknown,
  wanted = "a finite number",
  accept: (value: number) => boolean = Number.isFinite,
): number {
  if (typeof value === "number" && accept(value)) return value;
  return reject(field, `is ${quote(value)}. Use ${wanted}.`);
}

export function checkWhole(field: string, value: unknown, least: number, most = Infinity): number {
  const range = most === Infinity ? `of ${least} or more` : `from ${least} to ${most}`;
  const accept = (x: number): boolean => Number.isSafeInteger(x) && x >= least && x <= most;
  return checkNumber(field, value, `a whole number ${range}`, accept);
}

export function checkPositive(field: string, value: unknown): number {
  return checkNumber(field, value, "a number above 0", (x) => x > 0 && x < Infinity);
}

export function checkProbability(field: string, value: unknown): number {
  const wanted = "a probability strictly between 0 and 1, such as 0.95";
  return checkNumber(field, value, wanted, (p) => p > 0 && p < 1);
}
