import { InputError } from "../input/errors";
import type { Counts } from "../model/batches/listed";
import { splitByClass } from "../model/classes";
import { type Policy, policyOf } from "../model/labels";
import type { CustomerTime } from "../model/subject";
import { type Compiled, requireExact, type System } from "../model/system";
import { once } from "../numerics/arrays";
import type { ClassSolution } from "../solve/solution";
import { Times } from "../solve/times";
import { type Cell, reportable, type Table } from "../text/report";
import { type Timed, unitOf } from "../text/units";

/** The regimes in which a model's times have a limit. */
export type Regime = "heavy-traffic" | "light-traffic" | "long-switchovers";

export const REGIMES = ["heavy-traffic", "light-traffic", "long-switchovers"] as const;

/** A model's times in a limit, named as in a `Solution`. Each is computed on first use. */
export interface Limit<Time> extends Readonly<Timed> {
  readonly limit: Regime;
  readonly discipline: Policy;
  readonly sojourn: Time;
  readonly delivery: Time;
  /** `wait` is null if no batch uses the queue. */
  readonly queues: readonly { readonly name: string; readonly wait: Time | null }[];
  /** Set if batches have classes. With priorities, the most urgent is first. */
  readonly classes?: readonly ClassSolution<Time>[];
  readonly warnings: readonly string[];
  /** T for one given batch. With priorities, ask its class. */
  sojournOf(counts: Counts): Time;
  /** D for one given batch. */
  deliveryOf(counts: Counts): Time;
}

/** What sets one regime apart. */
export interface RegimeRules<Time> {
  limit: Regime;
  title: string;
  /** For a system with its priorities written out as queues. The function that it gives throws an InputError for a time with no limit. */
  prepare(split: System): (subject: CustomerTime, name: string) => Time;
  /** What a table shows of a time. */
  columns: readonly string[];
  cells(time: Time, timed: Timed): Cell[];
  note: string;
}

export function limitOf<Time>(compiled: Compiled, rules: RegimeRules<Time>): Limit<Time> {
  const { system, warnings } = compiled;
  requireExact(system);
  const split = splitByClass(compiled).system;
  const times = new Times(system, split, rules.prepare(split));
  const [sojourn, delivery] = (["sojourn", "delivery"] as const).map((of) =>
    once(() => times.ofAnyBatch(of)),
  );
  const classes = once(() => (system.batches.classes.length > 0 ? times.classes() : undefined));
  const queues = system.names.map((name, i) => {
    const wait = once(() => times.wait(i));
    return {
      name,
      get wait() {
        return wait();
      },
    };
  });
  const head = { ...unitOf(system), limit: rules.limit, discipline: policyOf(system) as Policy };
  const limit: Limit<Time> = {
    ...head,
    get sojourn() {
      return sojourn();
    },
    get delivery() {
      return delivery();
    },
    queues,
    get classes() {
      return classes();
    },
    warnings,
    sojournOf: (counts) => times.ofBatch("sojourn", counts),
    deliveryOf: (counts) => times.ofBatch("delivery", counts),
  };

  // Tables and JSON show the times that have a limit, and say why the others have none.
  const missing = new Set<string>();
  function known<Found>(find: () => Found): Found | null {
    try {
      return find();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      missing.add(error.message);
      return null;
    }
  }
  const summary = once(() => ({
    ...head,
    sojourn: known(sojourn),
    delivery: known(delivery),
    queues: queues.map((queue) => ({ name: queue.name, wait: known(() => queue.wait) })),
    classes: known(classes)?.map((one) => ({
      name: one.name,
      share: one.share,
      sojourn: one.sojourn,
      delivery: known(() => one.delivery),
    })),
    warnings: [...warnings, ...missing],
  }));
  Object.defineProperty(limit, "toJSON", { value: summary });
  return reportable(limit, () => {
    const all = summary();
    const shown = [
      ...[all, ...(all.classes ?? [])].flatMap((one) => [one.sojourn, one.delivery]),
      ...all.queues.map(({ wait }) => wait),
    ];
    const rows = shown.flatMap((time) => (time ? [rules.cells(time, system)] : []));
    const table: Table = { title: rules.title, columns: ["Time", ...rules.columns], rows };
    return { tables: [table], warnings: all.warnings, notes: [rules.note] };
  });
}
