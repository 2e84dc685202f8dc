import { clockText, DAY, dayOf, quote, reject, type Zone } from "@sojourn/core/internal";
import { offsetIn } from "./syntax";

const QUARTER = 900;

/** Undefined for "as-written". */
export function zoneNamed(name: string): Zone | undefined {
  if (name === "as-written") return undefined;
  if (/^((UTC|GMT)?[-+]\d\d?(:?\d\d)?|UTC|GMT|Z)$/.test(name)) return () => offsetIn(name)!;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" });
  } catch {
    return reject(
      "zone",
      `is ${quote(name)}. Use a name such as "Europe/Amsterdam", an offset such as "-05:00", or "as-written".`,
    );
  }
  const known = new Map<number, number>();
  const exactly = (utc: number): number => {
    if (!known.has(utc)) {
      const words = format.format(1000 * utc).split(" ");
      known.set(utc, offsetIn(words.at(-1)!) ?? 0);
    }
    return known.get(utc)!;
  };
  return (utc) => {
    const day = DAY * dayOf(utc);
    return exactly(day) === exactly(day + DAY)
      ? exactly(day)
      : exactly(QUARTER * Math.floor(utc / QUARTER));
  };
}

const offsetText = (offset: number): string =>
  (offset < 0 ? "-" : "+") + clockText(Math.abs(offset));

export class Offsets {
  private readonly seen = new Map<number, { count: number; days: Set<number>; cited: string }>();

  /** NaN stands for times written with none. */
  get distinct(): number[] {
    return [...this.seen.keys()];
  }

  add(offset: number, time: number, cite: () => string): void {
    let one = this.seen.get(offset);
    if (!one) this.seen.set(offset, (one = { count: 0, days: new Set(), cited: cite() }));
    one.count++;
    one.days.add(dayOf(time));
  }

  /**
   * The zone to convert all times to, or undefined if they are already one place's local time:
   * that is, if the offset changes only as summer time does, by an hour and not back and forth.
   */
  common(warnings: string[]): Zone | undefined {
    const all = [...this.seen].sort(([, a], [, b]) => b.count - a.count);
    if (all.length < 2) return undefined;
    const [[usual, first], [other, second]] = all;
    const shared = [...second.days].filter((day) => first.days.has(day)).length;
    const days = first.days.size + second.days.size - shared;
    if (
      all.length === 2 &&
      Math.abs(usual - other) === 3600 &&
      days > 1 &&
      shared <= Math.ceil(days / 120) &&
      shared < days / 2
    ) {
      return undefined;
    }
    const target = all.map(([offset]) => offset).find((offset) => !Number.isNaN(offset))!;
    const unmarked = this.seen.has(NaN) ? ", and those with no zone are taken to be there" : "";
    warnings.push(
      `Times come in several zones: ${first.cited}, and ${second.cited}. They are brought to UTC${offsetText(target)}${unmarked}. ` +
        'Set the option zone to where the work is done, or to "as-written".',
    );
    return () => target;
  }
}
