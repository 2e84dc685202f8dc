// From a flag's text to a number, a list, a choice or a duration.
import type { AnyDurationSpec } from "@sojourn/core";
import { checkChoice, quote, readJson, reject, suggest } from "@sojourn/core/internal";
import { Option } from "commander";

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export function numberIn(flag: string, text: string): number {
  const digits = text.trim().replace(/(?<=\d)_(?=\d)/g, "");
  return DECIMAL.test(digits)
    ? Number(digits)
    : reject(flag, `has ${quote(text)}, which is not a number. Write it like 0.8 or 1e6.`);
}

/** An option with a parser that knows its flag. */
export function parsed<T>(
  flags: string,
  description: string,
  parse: (flag: string, text: string) => T,
): Option {
  const option = new Option(flags, description);
  return option.argParser((text) => parse(option.long!, text));
}

export const numberOption = (flags: string, description: string): Option =>
  parsed(flags, description, numberIn);

const numbersIn = (flag: string, text: string): number[] =>
  text.split(",").map((part) => numberIn(flag, part));

export const numbersOption = (flags: string, description: string): Option =>
  parsed(flags, description, numbersIn);

export const choiceOption = (
  flags: string,
  description: string,
  choices: readonly string[],
): Option => parsed(flags, description, (flag, text) => checkChoice(flag, text, choices));

export const listIn = (_flag: string, text: string): string[] =>
  text.split(",").map((part) => part.trim());

const PARAMETERS: Record<string, string[]> = {
  deterministic: ["mean"],
  exponential: ["mean"],
  erlang: ["mean", "shape"],
  gamma: ["mean", "shape"],
  uniform: ["min", "max"],
  lognormal: ["mean", "secondMoment"],
  pareto: ["mean", "shape"],
  moments: ["mean", "secondMoment"],
  empirical: [],
};

/** A duration as "20", "exponential:10", "gamma:10,2.5" or JSON. */
export function durationIn(flag: string, text: string): AnyDurationSpec {
  if (text.trim().startsWith("{")) return readJson(text).value as AnyDurationSpec;
  if (/^\s*[-+.\d]/.test(text)) return numberIn(flag, text);
  const [type, ...rest] = text.split(":");
  if (!Object.hasOwn(PARAMETERS, type)) {
    reject(
      flag,
      `is ${quote(text)}. ${suggest(type, Object.keys(PARAMETERS))} A number or JSON works too.`,
    );
  }
  const values = rest.length > 0 ? numbersIn(flag, rest.join(",")) : [];
  if (type === "empirical") return { type, values };
  const names = PARAMETERS[type];
  if (values.length !== names.length) {
    reject(flag, `is ${quote(text)}. Write it as ${type}:${names.join(",")}.`);
  }
  return {
    ...(type !== "moments" && { type }),
    ...Object.fromEntries(names.map((name, k) => [name, values[k]])),
  } as AnyDurationSpec;
}
