// When an order is due. See docs/rosters.md#the-promise.
import { checkOptions, checkPositive, isRecord } from "../input/checks";
import { InputError, reject } from "../input/errors";
import { timeText, type TimeUnit } from "../text/units";
import { listOf, quote, suggest } from "../text/wording";
import { clockIn } from "./cells";
import { clockText, DAY, dayOf } from "./local-time";
import type { Timetable } from "./timetable";

/** How soon an order is promised. Give one of the two. */
export interface Deadline {
  /** Within this time of being placed, in the model's unit. */
  target?: number;
  /** "14:00=17:00" makes an order placed by 14:00 due at 17:00 that working day, and a later one at 17:00 on the next. A day may have several, with commas between. */
  cutoff?: string;
}

export interface PromiseOptions extends Deadline {
  /** By class, in place of `target` or `cutoff`. */
  promises?: Readonly<Record<string, Deadline>>;
}

export const PROMISE_OPTIONS = ["target", "cutoff", "promises"] as const;

/** Seconds from a working day's midnight, in rising order of `by`. */
type Cutoffs = { by: number; due: number }[];
type Rule = number | Cutoffs | undefined;

function cutoffsIn(text: unknown): Cutoffs {
  const parts = typeof text === "string" ? text.split(/[,;]/) : [""];
  const cutoffs = parts.map((part) => {
    const [by, due, ...rest] = part.split("=").map(clockIn);
    if (by === undefined || due === undefined || rest.length > 0) {
      reject(
        "cutoff",
        `is ${quote(text)}. Write it like "14:00=17:00": placed by 14:00, due at 17:00.`,
      );
    }
    return { by, due: due < by ? due + DAY : due };
  });
  return cutoffs.sort((a, b) => a.by - b.by);
}

/** A working day's cut-offs in local time. One in the small hours of a night shift belongs to the day on which that starts. */
function cutoffsOn(day: number, cutoffs: Cutoffs, workdays: Timetable): Cutoffs {
  const [opens, closes] = workdays.hoursOn(day);
  return cutoffs
    .map(({ by, due }) => {
      const midnight = DAY * (by < opens && by + DAY <= closes ? day + 1 : day);
      return { by: midnight + by, due: midnight + due };
    })
    .sort((a, b) => a.by - b.by);
}

function ruleOf({ target, cutoff }: Deadline): Rule {
  if (cutoff === undefined) return target === undefined ? target : checkPositive("target", target);
  if (target !== undefined) {
    reject("cutoff", `is ${quote(cutoff)}, but the option target is given too. Remove one.`);
  }
  return cutoffsIn(cutoff);
}

function ruleText(rule: Rule, unit?: TimeUnit): string {
  if (typeof rule === "number") return `within ${timeText(rule, unit)}`;
  return listOf(
    rule!.map(({ by, due }) => `by ${clockText(due % DAY)} if placed by ${clockText(by)}`),
  );
}

/** The checked promises of a model's or a file's classes. */
export class Promises {
  private readonly general: Rule;
  /** By the index of the class. */
  private readonly own: Rule[] = [];

  /** With `hasDueTimes`, orders have times of their own, and the options are for those that lack one. */
  constructor(
    options: PromiseOptions,
    private readonly classes: readonly string[],
    private readonly hasDueTimes = false,
  ) {
    const { promises = {} } = options;
    this.general = ruleOf(options);
    if (!isRecord(promises)) {
      reject("promises", `is ${quote(promises)}. Give such as { express: { target: 15 } }.`);
    }
    for (const [name, deadline] of Object.entries(promises)) {
      const exact = classes.indexOf(name);
      const k =
        exact >= 0 ? exact : classes.findIndex((one) => one.toLowerCase() === name.toLowerCase());
      if (k < 0) {
        const remedy =
          classes.length > 0 ? suggest(name, classes) : "Name their column with the option class.";
        reject("promises", `has ${quote(name)}, which is no order's class. ${remedy}`);
      }
      try {
        checkOptions(deadline, ["target", "cutoff"]);
        this.own[k] = ruleOf(deadline);
      } catch (error) {
        throw error instanceof InputError ? error.at(`For the class ${quote(name)}`) : error;
      }
    }
    const lacking = classes.filter((_, k) => this.ruleFor(k) === undefined).map(quote);
    if (this.own.length > 0 && lacking.length > 0 && !hasDueTimes) {
      reject(
        "promises",
        `has none for ${listOf(lacking, "and", 5)}. Add one, or set the option target for all the rest.`,
      );
    }
  }

  get isEmpty(): boolean {
    return !this.hasDueTimes && this.general === undefined && this.own.length === 0;
  }

  /** Whether any is a time on the clock. */
  get isByClock(): boolean {
    return this.hasDueTimes || [this.general, ...this.own].some(Array.isArray);
  }

  /**
   * The time that an order of a class is allowed, in units of `unit` seconds. Infinity if it has no
   * promise. Cut-offs need the real time at which it was `placed`, and the working days.
   */
  allowed(classIndex: number, placed: number, unit: number, workdays?: Timetable): number {
    const rule = this.ruleFor(classIndex) ?? Infinity;
    if (typeof rule === "number") return rule;
    const { clock } = workdays!;
    const local = clock.local(placed);
    for (let day = dayOf(local) - 1; (day = workdays!.nextWorkday(day)) < Infinity; day++) {
      const met = cutoffsOn(day, rule, workdays!).find(({ by }) => local <= by);
      if (met) return (clock.real(met.due) - placed) / unit;
    }
    return Infinity;
  }

  /** Such as "within 30 min". */
  text(unit?: TimeUnit): string {
    const parts = [
      ...(this.hasDueTimes ? ["by its due time"] : []),
      ...this.own.flatMap((rule, k) => (rule ? `${this.classes[k]} ${ruleText(rule, unit)}` : [])),
    ];
    if (this.general === undefined) return parts.join("; ");
    return [...parts, (parts.length > 0 ? "others " : "") + ruleText(this.general, unit)].join(
      "; ",
    );
  }

  private ruleFor(classIndex: number): Rule {
    return this.own[classIndex] ?? this.general;
  }
}
