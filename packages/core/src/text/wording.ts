import { distance } from "fastest-levenshtein";

const LONGEST_QUOTE = 60;

/** A value as it appears in a message: short, and safe for any input. */
export function quote(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "string" && typeof value !== "object") return String(value);
  try {
    const text = JSON.stringify(value);
    return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  } catch {
    return "a value that is not JSON";
  }
}

/** "a, b or c", cut short when the list is long. */
export function listOf(items: readonly string[], conjunction = "or", most = 20): string {
  if (items.length > most) {
    return `${items.slice(0, most).join(", ")} ${conjunction} ${items.length - most} more`;
  }
  if (items.length < 2) return items.join("");
  return `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

/** The choice that `typed` most likely meant, if one is near. */
export function nearest(typed: string, choices: readonly string[]): string | undefined {
  const fold = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, "");
  const word = fold(typed.slice(0, 200));
  let best: string | undefined;
  let least = Math.max(1, Math.floor(word.length / 3)) + 1;
  for (const choice of choices) {
    const apart = distance(word, fold(choice));
    if (apart < least) [best, least] = [choice, apart];
  }
  if (best !== undefined || word.length < 3) return best;
  return choices.find((choice) => fold(choice).includes(word) || word.includes(fold(choice)));
}

/** "Did you mean …? Use …", for a word that is not among `choices`. */
export function suggest(typed: unknown, choices: readonly string[], most = 20): string {
  const guess = typeof typed === "string" ? nearest(typed, choices) : undefined;
  const all = `Use ${listOf(choices.map(quote), "or", most)}.`;
  return guess === undefined ? all : `Did you mean ${quote(guess)}? ${all}`;
}

export function rounded(value: number, digits = 6): string {
  return String(Number(value.toPrecision(digits)));
}

/** Such as "1 order" or "1,200 orders". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? singular : plural}`;
}

/** Of remarks that differ only in their numbers, the last. */
export function oneOfEachKind(remarks: readonly string[]): string[] {
  return [...new Map(remarks.map((remark) => [remark.replace(/\d[\d,.]*/g, ""), remark])).values()];
}
