// Pick and walking times from the gaps between one picker's scans. See docs/methods.md#calibration.
import { reject } from "../input/errors";
import { type AnyDurationSpec, createDuration } from "../model/durations";
import { varianceOf } from "../model/durations/duration";
import type { AnyModel } from "../model/model";
import { stopsByQueue } from "../model/route";
import { stretched } from "../model/scaling";
import type { System } from "../model/system";
import { runningSums, sum } from "../numerics/arrays";
import type { Scan } from "../replay/sequence";
import { counted, rounded } from "../text/wording";
import { type Estimate, type Factors, leastSquares, type Row } from "./estimate";
import { resamples } from "./groups";
import { type History, systemOf } from "./history";

/** The time from one scan to the picker's next: a walk, and then the picks of that next line. */
interface Gap extends Row {
  scan: Scan;
  queue: number;
  /** Whether the picker had begun that line's order, and so had no cause to stop. */
  isBegun: boolean;
}

const FEWEST_GAPS = 30;
/** With this many gaps within begun orders, no others are used. */
const ENOUGH_BEGUN = 200;
/** A gap longer than expected by this many standard deviations holds a break. */
const BREAK = 8;

/** Each picker's scans, in order of time. */
export function byPicker(scans: readonly Scan[]): Scan[][] {
  const pickers = new Map<string, Scan[]>();
  for (const scan of scans) {
    if (!pickers.has(scan.picker)) pickers.set(scan.picker, []);
    pickers.get(scan.picker)!.push(scan);
  }
  return [...pickers.values()].map((own) => own.sort((a, b) => a.time - b.time));
}

/** Gives the mean time to walk from one queue to another, perhaps by way of the drop-off. */
function walks(system: System): (from: number, to: number, dropsOff: boolean) => number {
  const { stops, s, size, routing, travel } = system;
  const stopsAt = stopsByQueue(stops, size);
  const before = runningSums([...s, ...s]);
  const along = (u: number, v: number): number => before[v < u ? v + stops.length : v] - before[u];
  const ends = stops.flatMap(({ dropOff }, v) => (dropOff ? v : []));
  const viaEnd = (u: number, v: number): number =>
    Math.min(...ends.map((end) => along(u, end) + s[end] + along((end + 1) % stops.length, v)));
  return (from, to, dropsOff) => {
    if (routing !== "fixed" && !dropsOff && from !== to) {
      return travel ? createDuration(travel[from][to]).mean : s[stopsAt[from][0]];
    }
    const way = dropsOff ? viaEnd : along;
    return Math.min(...stopsAt[from].flatMap((u) => stopsAt[to].map((v) => way(u, v))));
  };
}

/** The gaps in which the picker had work all along. */
function gapsOf(scans: readonly Scan[], history: History, system: System): Gap[] {
  const { placed } = history.days.times;
  const { unit } = history.days.stream;
  const walk = walks(system);
  const gaps = byPicker(scans).flatMap((own) => {
    const begun = new Set<number>();
    return own.slice(1).flatMap((scan, k): Gap[] => {
      const last = own[k];
      const isBegun = begun.add(last.order).has(scan.order);
      if (!isBegun && placed[scan.order] > last.time) return [];
      const [from, queue] = [last, scan].map((one) => system.indexOf.get(one.queue)!);
      const distance = walk(from, queue, !isBegun && system.cart === 1);
      const x: Factors = [scan.customers * system.b[queue], distance];
      return [{ scan, queue, isBegun, x, y: (scan.time - last.time) / unit }];
    });
  });
  const begun = gaps.filter(({ isBegun }) => isBegun);
  return begun.length >= ENOUGH_BEGUN ? begun : gaps;
}

const expected = ({ x }: Row, [pick, walk]: Factors): number => pick * x[0] + walk * x[1];

/** No time may come out below 0. */
function fitted(gaps: readonly Gap[], weightOf: (gap: Gap) => number = () => 1): Factors {
  const factors = leastSquares(gaps, weightOf);
  if (factors[0] > 0 && factors[1] >= 0) return factors;
  const picksAlone = gaps.map((gap) => ({ ...gap, x: [gap.x[0], 0] as Factors }));
  return leastSquares(picksAlone, weightOf);
}

/** Starts from the shorter gaps, and takes in all that the fit then finds usual. */
function withoutBreaks(gaps: readonly Gap[]): Gap[] {
  let kept = [...gaps].sort((a, b) => a.y - b.y).slice(0, Math.ceil(0.8 * gaps.length));
  for (let pass = 0; pass < 8; pass++) {
    const factors = fitted(kept);
    const mean = (gap: Gap): number => expected(gap, factors);
    const spread = sum(kept.map((gap) => (gap.y - mean(gap)) ** 2)) / sum(kept.map(mean));
    kept = gaps.filter((gap) => gap.y <= 1.5 * mean(gap) + BREAK * Math.sqrt(spread * mean(gap)));
  }
  return kept;
}

/** By queue, how much slower its picks are than the others'. It is 1 unless the gaps clearly show otherwise. It rescales `gaps`. */
function queueFactors(gaps: readonly Gap[], queues: number): number[] {
  const byQueue = Array.from({ length: queues }, (): Gap[] => []);
  for (const gap of gaps) byQueue[gap.queue].push(gap);
  const own = new Set<number>();
  const totals = byQueue.map(() => 1);
  for (let pass = 0; pass < 30; pass++) {
    const factors = fitted(gaps);
    const changes = byQueue.map((there) => {
      const errors = there.map((gap) => gap.y - expected(gap, factors));
      const score = Math.abs(sum(errors)) / Math.sqrt(sum(errors.map((error) => error ** 2)));
      const change = sum(errors) / sum(there.map(({ x }) => factors[0] * x[0]));
      return { change, score: there.length >= FEWEST_GAPS && Math.abs(change) > 0.02 ? score : 0 };
    });
    const clearest = Math.max(...changes.map(({ score }) => score || 0));
    changes.forEach(({ change, score }, i) => {
      if (score > 4 && score > 0.7 * clearest) own.add(i);
      if (!own.has(i)) return;
      const step = Math.max(0.2, 1 + change);
      totals[i] *= step;
      for (const gap of byQueue[i]) gap.x[0] *= step;
    });
    if (own.size === 0) break;
  }
  return totals;
}

/** `spec` if its squared coefficient of variation is near `variation`; else a gamma with its mean, or a constant. */
function reshaped(spec: AnyDurationSpec, variation: number): AnyDurationSpec {
  const time = createDuration(spec);
  const given = varianceOf(time) / time.mean ** 2;
  if (time.mean === 0 || Math.abs(given - variation) <= 0.15 * variation + 0.01) return spec;
  if (variation < 0.01) return time.mean;
  return { type: "gamma", mean: time.mean, shape: Number(rounded(1 / variation, 2)) };
}

/** `scans` are those of the history's orders. */
export function estimateFromScans(
  scans: readonly Scan[],
  history: History,
  model: AnyModel,
  seed: number,
): Estimate & { gaps: number; breaks: number } {
  const system = systemOf(history.draft, model);
  const all = gapsOf(scans, history, system);
  if (all.length < FEWEST_GAPS) {
    reject(
      "picker",
      `gives only ${counted(all.length, "gap")} between two scans in which the picker had work waiting, and ${FEWEST_GAPS} are needed. Use a longer period, or leave the option picker out.`,
    );
  }
  if (all.filter(({ y }) => y === 0).length > 0.6 * all.length) {
    reject(
      "picker",
      "is given, but most of a picker's lines are done at the same moment as the one before, so the times are not scans. Leave it out.",
    );
  }
  const gaps = withoutBreaks(all);
  const slower = queueFactors(gaps, system.size);
  const factors = fitted(gaps);
  const squares = gaps.map((gap) => ({
    x: [(factors[0] * gap.x[0]) ** 2 / gap.scan.customers, gap.x[1]] as Factors,
    y: (gap.y - expected(gap, factors)) ** 2,
  }));
  const [variation] = leastSquares(squares, ({ x }) => 1 / x[0] || 0);
  const queues = model.queues.map((queue, i) => ({
    ...queue,
    service: reshaped(stretched(queue.service, Number(rounded(slower[i], 3))), variation),
  }));
  const draws = resamples(history, seed).map((weightOf) =>
    fitted(gaps, ({ scan }) => weightOf(scan.order)),
  );
  const isBlind = sum(system.s) > 0 && new Set(gaps.map(({ x }) => x[1] / x[0])).size < 2;
  const blind =
    "Every gap between scans has the same walk and picks, so the scans cannot tell them apart. All of it is taken for picking.";
  return {
    base: { ...model, queues },
    factors,
    draws,
    warnings: isBlind ? [blind] : [],
    gaps: gaps.length,
    breaks: all.length - gaps.length,
  };
}
