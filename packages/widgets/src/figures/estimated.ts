import type { AnyPolicy, BatchTime, Interval, Replay, Simulation } from "@sojourn/core";
import { POLICY_LABELS, tabulate, type TimeEstimates } from "@sojourn/core/internal";
import { type Attributes, errorBars, traceOf } from "./figure";
import { COLOURS, type LineStyle } from "./style";
import { timeHover } from "./time-axis";

/** A simulation or a replay, or one class in it. A class and a named rival have their own `label` and `style`. */
export type Run = Pick<
  Simulation<AnyPolicy> | Replay,
  BatchTime | "discipline" | "timeUnit" | "warnings" | "assumptions"
> & {
  label?: string;
  style?: LineStyle;
};

export const runLabel = ({ label, discipline }: Run): string => label ?? POLICY_LABELS[discipline];

const POINTS = 12;

/** The last time worth drawing of a run. */
export const lastTime = (run: Run, of: BatchTime): number =>
  (run[of] as TimeEstimates).measure({ quantile: 0.999 }).value;

/** A run's CDF or tail, as points with intervals. Points with unreliable intervals are left out. */
export function estimatedTrace(run: Run, of: BatchTime, end: number, tail: boolean): Attributes {
  const time = run[of] as TimeEstimates;
  const points = tabulate(POINTS, (k) => (end * (k + 0.5)) / POINTS)
    .map((at) => ({ at, value: time.cdf(at), ...time.cdfBounds(at) }))
    .filter(({ warning, value }) => !warning && !(tail && value === 1));
  const y = points.map(({ value }) => (tail ? 1 - value : value));
  const intervals = points.map(({ low, high }): Interval =>
    tail ? { low: 1 - high, high: 1 - low } : { low, high },
  );
  const { discipline } = run;
  const x = points.map(({ at }) => at);
  return {
    ...traceOf(
      {
        name: runLabel(run),
        x,
        y,
        error: x.map(() => 0),
        discipline,
        style: "points",
      },
      run.style,
    ),
    ...errorBars(y, intervals, run.style?.color ?? COLOURS[discipline]),
    ...timeHover("TIME: %{y:.3~g}", run.timeUnit, x, "t = %{x:.4~g}"),
  };
}
