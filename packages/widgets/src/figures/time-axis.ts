// A figure's data stay in the model's time unit, so that added series need no conversion. Only
// ticks and hover labels are formatted, as in "5 min".
import type { Timed, TimeUnit } from "@sojourn/core";
import {
  batchWords,
  capitalised,
  periodOf,
  SECONDS_IN,
  tabulate,
  timeText,
} from "@sojourn/core/internal";
import type { Attributes } from "../protocol/mime";
import { plain, thinned } from "./style";

const decades = (from: number, count: number): number[] =>
  tabulate(3 * count, (k) => from * [1, 2, 5][k % 3] * 10 ** Math.floor(k / 3));

/** Round lengths of time, in seconds. */
function roundTimes(unit: TimeUnit): number[] {
  const clock = [1, 2, 5, 10, 30];
  const hours = unit === "day" ? [1, 2, 6, 12, ...decades(24, 9)] : decades(1, 9);
  return [
    ...decades(1e-9, 9),
    ...clock,
    ...clock.map((n) => 60 * n),
    ...hours.map((n) => 3600 * n),
  ];
}

export const sortedFinite = (values: readonly unknown[]): number[] =>
  (values.filter(Number.isFinite) as number[]).sort((a, b) => a - b);

const ticked = (tickvals: number[], text: (value: number) => string): Attributes => ({
  tickmode: "array",
  tickvals,
  ticktext: tickvals.map(text),
  automargin: true,
});

/** Multiples of the first of `steps` that suits `span`. They run past `end`, to allow panning. */
function multiples(steps: readonly number[], span: number, end: number): number[] {
  const step = steps.find((one) => one >= span / 7) ?? span;
  return tabulate(Math.min(400, Math.ceil((1.5 * end) / step) + 1), (k) => k * step);
}

/** The tick attributes of an axis that shows `times`. Empty if there is no unit. */
export function timeAxis(
  unit: TimeUnit | undefined,
  times: readonly unknown[],
  { log = false, span }: { log?: boolean; span?: number } = {},
): Attributes {
  const sorted = sortedFinite(times);
  const [least, most] = [sorted[0], sorted.at(-1)!];
  if (!unit || !(most > 0)) return {};
  const steps = roundTimes(unit).map((seconds) => seconds / SECONDS_IN[unit]);
  const within = steps.filter((time) => time > least / 2 && time < 2 * most);
  const ticks = log ? thinned(within, 10) : multiples(steps, span ?? most, most);
  return ticked(ticks, (time) => timeText(time, unit));
}

/** The title and ticks of an axis of arrival rates. */
export function rateAxis(timed: Timed, rates: readonly number[]): Attributes {
  const { words, length } = periodOf(timed.timeUnit!);
  const most = Math.max(...rates);
  const steps = decades(1e-6, 18).map((count) => count / length);
  return {
    title: { text: plain(`${capitalised(batchWords(timed)[1])} ${words}`) },
    ...ticked(multiples(steps, most - Math.min(...rates) || most, most), (rate) =>
      String(Number((rate * length).toPrecision(6))),
    ),
  };
}

/** A hover template whose "TIME" becomes the formatted time or, without a unit, `bare`. */
export function timeHover(
  template: string,
  unit: TimeUnit | undefined,
  times: readonly (number | null | undefined)[],
  bare: string,
): Attributes {
  return {
    ...(unit && { customdata: times.map((time) => timeText(time ?? 0, unit)) }),
    hovertemplate: template.replace("TIME", unit ? "%{customdata}" : bare),
  };
}
