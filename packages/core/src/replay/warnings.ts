import type { BatchTime } from "../input/measure";
import { counted, listOf, rounded } from "../text/wording";
import type { ReplayedDay } from "./periods";
import { doubtAboutReplay, type Played } from "./play";
import type { Setting } from "./setting";
import type { TimeSummary } from "./steady-state";

function daysBehind(days: readonly ReplayedDay[]): string[] {
  const behind = days.filter(({ caughtUp, pickerHours }) => !caughtUp && pickerHours !== 0);
  if (behind.length === 0) return [];
  const worst = behind.reduce((a, b) => (b.openAtClose > a.openAtClose ? b : a));
  const open = counted(Math.round(worst.openAtClose), "order");
  const names = listOf(
    behind.map(({ day }) => day),
    "and",
    8,
  );
  return [
    behind.length === 1
      ? `${names} never catches up: it closes with ${open} open, for the next day.`
      : `${behind.length} of ${days.length} days never catch up: ${names}. The worst, ${worst.day}, closes with ${open} open.`,
  ];
}

export function replayWarnings(
  { compiled, rostered }: Setting,
  found: { days: readonly ReplayedDay[]; load: number | null; unfinished: number },
): string[] {
  const { days, load, unfinished } = found;
  const warnings = [...compiled.warnings, ...daysBehind(days)];
  if (load !== null && load >= 1) {
    const remedy = rostered
      ? "Check the option timeUnit, or put more pickers on duty."
      : `Check the option timeUnit and the option hours, or use ${Math.floor(load * compiled.system.servers) + 1} servers or more.`;
    warnings.push(
      `The orders bring a load of ${rounded(load, 3)}, so the system is unstable: these times hold for these orders alone, and would grow without end with more. ${remedy}`,
    );
  }
  if (unfinished > 0) {
    warnings.push(
      `${counted(Number(unfinished.toFixed(2)), "order is", "orders are")} never finished, for lack of a later shift within a year. They count as late, and make every mean infinite.`,
    );
  }
  return warnings;
}

type Times = Record<BatchTime, TimeSummary>;

/** The warnings that the intervals of a replay carry. */
export function doubtsAbout(played: Played, times: Times, steadyState: Times | null): string[] {
  const doubts = ({ sojourn, delivery }: Times, prefix: string): string[] =>
    [sojourn, delivery]
      .flatMap(({ meanInterval, quantiles = [], within }) => [
        meanInterval,
        within?.interval,
        ...quantiles.map(({ interval }) => interval),
      ])
      .flatMap((interval) => (interval?.warning ? [prefix + interval.warning] : []));
  return [
    ...[doubtAboutReplay(played) ?? []].flat(),
    ...doubts(times, ""),
    ...(steadyState ? doubts(steadyState, "In the steady state: ") : []),
  ];
}
