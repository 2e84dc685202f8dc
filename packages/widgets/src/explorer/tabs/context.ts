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
  compile,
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
import type { Advice, Options, ShownTable } from "../contract";
import type { Proposal } from "../compute/jobs";
import type { Memo, Task } from "../compute/memo";

/** The inputs from which a tab's content is computed. */
export interface TabContext {
  compiled: Compiled;
  comparison: Comparison<AnyModel>;
  options: Options;
  /** The kept scenario, converted to the current model's time unit. */
  scenario?: AnyModel;
  simulate: boolean;
  orders?: Fit<AnyModel>;
  memo: Memo;
  /** Shows partial content while the rest is computed. */
  show(content: TabContent): void;
}

export interface TabContent {
  figures: Figure[];
  reports: Report[];
  /** The numbers behind the figures, for saving. */
  data?: Table[];
  advice?: Advice;
  proposals?: Record<string, Proposal>;
  moves?: Table;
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
  const work = (): ReturnType<typeof judge> => judge(compile(model), { measure, of }, { seed });
  const judgement = yield* memo.get("Judging a model", [model, measure, of, seed], work, 16);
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
