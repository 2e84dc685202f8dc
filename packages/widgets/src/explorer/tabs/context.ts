import type {
  AnyModel,
  BatchTime,
  Comparison,
  Fit,
  Interval,
  Measure,
  TimeUnit,
} from "@sojourn/core";
import {
  asTime,
  type Cell,
  compareWork,
  compile,
  ComputationError,
  type Draft,
  InputError,
  type Compiled,
  excessOver,
  formatCell,
  formatPercent,
  judge,
  type Judgement,
  layOut,
  type Report,
  reportOf,
  type Table,
  withInterval,
} from "@sojourn/core/internal";
import type { Figure } from "../../figures/figure";
import type { Input, Panel, TabControl } from "../contract";
import type { ExplorerMeasure, ShownTable } from "../views";
import type { Options } from "../document";
import type { Proposal, Question } from "../compute/jobs";
import type { Memo, Task } from "../compute/memo";

/** What decides whether a tab or a control applies. */
export interface Facts {
  options: Options;
  /** Not set if there is no valid model. */
  system?: Draft["system"];
  exact: boolean;
  /** Whether there is an order file with times, and with completions. */
  timed: boolean;
  observed: boolean;
  hasRoster: boolean;
  hasScenario: boolean;
}

/** All there is to a tab. */
export interface Tab {
  label: string;
  /** What its content depends on. It is computed again when one of these changes, and is given no other option. */
  inputs: readonly Input[];
  /** Always, by default. */
  applies?(facts: Facts): boolean;
  controls?(facts: Facts): (TabControl | false)[];
  /** Whether it has nothing to show without the order file. */
  needsFile?: boolean;
  takesOverload?: boolean;
  /** Whether its first answer comes before the cards. It then calls `summarise` when it sees fit. */
  summarisesItself?: boolean;
  build(ctx: TabContext): Task<TabContent>;
}

/** The inputs from which a tab's content is computed. */
export interface TabContext extends Omit<Question, "scenario"> {
  /** For an overloaded model, the same with next to no traffic. */
  compiled: Compiled;
  isOverloaded: boolean;
  /** The arrival rate of all servers together. */
  demand: number;
  /** The kept scenario, converted to the current model's time unit. */
  scenario?: AnyModel;
  /** The order file, with its queues named as in the model; or why the document's cannot be used. */
  orders?: Fit<AnyModel>;
  whyNoOrders?: string;
  memo: Memo;
  /** Shows partial content while the rest is computed. */
  show(content: TabContent): void;
  /** Computes and shows the cards, unless that is done. */
  summarise(): Task<void>;
}

export interface TabContent extends Pick<
  Panel,
  "verdicts" | "advice" | "offers" | "formulas" | "roster"
> {
  figures: Figure[];
  /** Theirs, in pixels. */
  height?: number;
  reports: Report[];
  /** The numbers behind the figures, for saving. */
  data?: Table[];
  /** By the id of a suggestion or an offer. */
  proposals?: Record<string, Proposal>;
  moves?: Table;
}

const MEASURE_OF: Record<ExplorerMeasure, Measure> = {
  mean: "mean",
  variance: "variance",
  p95: { quantile: 0.95 },
  p99: { quantile: 0.99 },
};

/** The comparison on the cards. A tab that reads it has the inputs `COMPARED`. */
export function compared({ compiled, options, memo }: TabContext): Task<Comparison<AnyModel>> {
  const { measure, of, seed } = options;
  return memo.get("Comparing the disciplines", [compiled.model, measure, of, seed], () =>
    compareWork(compiled, { measure: MEASURE_OF[measure], of }, { seed }),
  );
}

export const COMPARED = ["model", "measure", "of", "seed"] as const;

/** Every point of a figure, with the ends of its bar if it has one. */
export function pointsOf({ data }: Figure): Table {
  const rows = data.flatMap(({ name, x, y, error_y: bars }) => {
    const { array, arrayminus } = (bars ?? {}) as Record<string, unknown[] | undefined>;
    return ((y ?? []) as (number | null)[]).flatMap((value, k) => {
      if (value === null || name === undefined) return [];
      const end = (lengths: unknown[] | undefined, sign: number): Cell =>
        typeof lengths?.[k] === "number" ? value + sign * lengths[k] : null;
      return [[String(name), (x as Cell[])[k], value, end(arrayminus, -1), end(array, 1)]];
    });
  });
  return { title: "The figure", columns: ["Curve", "x", "y", "y low", "y high"], rows };
}

/** Runs `task`. An input or computation error is given as its message. */
export function* orMessage<Result>(task: Task<Result>): Task<Result | string> {
  try {
    return yield* task;
  } catch (error) {
    if (error instanceof InputError || error instanceof ComputationError) return error.message;
    throw error;
  }
}

export const report = (result: object): Report => reportOf(result)!;
export const note = (text: string): Report => ({ tables: [], notes: [text] });

export function shown(table: Table, most?: number): ShownTable {
  return { title: table.title, columns: table.columns, ...layOut(table, most) };
}

/** A measure's value, with an interval if it is simulated. */
export interface Measured {
  value: number;
  interval?: Interval;
}

export const cellOf = ({ value, interval }: Measured): Cell =>
  interval ? withInterval(value, interval) : value;

export const measuredText = (time: Measured, unit?: TimeUnit): string =>
  formatCell(asTime(cellOf(time), unit));

/** The interval of a simulated value. An exact value is both of its own bounds. */
export const boundsOf = ({ value, interval }: Measured): Interval =>
  interval ?? { low: value, high: value };

/** Computes `measure` under the model's own discipline: exactly if possible, else by simulation. */
export function* judged(
  { memo, options }: TabContext,
  model: AnyModel,
  measure: Measure,
  of: BatchTime = options.of,
): Task<Judgement & Measured> {
  const { seed } = options;
  // A time in words has about three digits, and constant times would make more of them slow.
  const objective = { measure, of, rough: model.timeUnit !== undefined };
  const work = (): ReturnType<typeof judge> => judge(compile(model), objective, { seed });
  const judgement = yield* memo.get("Judging a model", [model, objective, seed], work, 16);
  return { ...judgement, interval: judgement.sampled?.interval };
}

/** Such as "16% less", or "too close to call" if the intervals overlap. */
export function changeInWords(before: Measured, after: Measured): string {
  const [one, other] = [before, after].map(boundsOf);
  const excess = excessOver(before.value, after.value);
  if (Math.abs(excess) < 1e-7) return "the same";
  if (one.low <= other.high && other.low <= one.high) return "too close to call";
  return `${formatPercent(Math.abs(excess))} ${excess < 0 ? "less" : "more"}`;
}
