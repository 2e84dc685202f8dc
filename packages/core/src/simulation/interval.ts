import { trustworthy } from "../input/errors";
import { sum } from "../numerics/arrays";
import type { Cell } from "../text/report";

/** A 95% confidence interval. */
export interface Interval {
  low: number;
  high: number;
  /** Set if the run is too short for it to be trusted. Figures leave such an interval out. */
  warning?: string;
}

/** That of a moment which is known to be infinite. */
export const INFINITE: Interval = Object.freeze({ low: Infinity, high: Infinity });

export interface SimulatedMean {
  readonly mean: number;
  readonly meanInterval: Interval;
}

/** Past these half-widths, as shares of the estimate, the run saw too few clusters of long times for the interval to hold. */
const [WIDEST_VARIANCE, WIDEST_SHARE] = [0.5, 0.7];

/** Student's 97.5% point, by Fisher's expansion: within 0.2% from three degrees of freedom. */
function studentPoint(freedom: number): number {
  if (freedom < 2.5) return freedom < 1.5 ? 12.706 : 4.303;
  return (
    1.959964 +
    2.372272 / freedom +
    2.822499 / freedom ** 2 +
    2.55585 / freedom ** 3 +
    1.58953 / freedom ** 4
  );
}

/**
 * The half-width of the interval for Σtotals/Σsizes, by the method of batch means: the sections'
 * spread stands in for all the correlation within them.
 */
export function halfWidth(
  totals: readonly number[],
  sizes: readonly number[],
  weights = sizes,
): number {
  if (sizes.length === 1) return 0;
  const mean = sum(totals) / sum(sizes);
  const squares = sum(totals.map((total, k) => (total - mean * sizes[k]) ** 2));
  // Sections of unequal weight count as fewer (Satterthwaite).
  const effective = sum(weights) ** 2 / sum(weights.map((weight) => weight ** 2));
  return (
    (studentPoint(effective - 1) * Math.sqrt((squares * effective) / (effective - 1))) / sum(sizes)
  );
}

/** The half-width of the interval for the mean of independent values. */
export function halfWidthOfMean(values: readonly number[]): number {
  return halfWidth(
    values,
    values.map(() => 1),
  );
}

/** Σtotals/Σsizes, of a quantity that is never negative. */
export function ratioOf(
  totals: readonly number[],
  sizes: readonly number[],
  weights = sizes,
): SimulatedMean {
  const mean = trustworthy(sum(totals) / sum(sizes), "simulated mean");
  const half = halfWidth(totals, sizes, weights);
  return { mean, meanInterval: { low: Math.max(0, mean - half), high: mean + half } };
}

/**
 * A variance is dominated by rare periods of congestion. A run that meets too few of them finds both the
 * variance and its spread too small, so the interval reaches further up than down. The constant
 * 2.5 is fitted to the coverage of simulated runs.
 */
export function varianceInterval(value: number, half: number): Interval & { sound: boolean } {
  const relative = half / value || 0;
  return {
    low: value / (1 + relative),
    high: value * Math.exp(relative + 2.5 * relative ** 1.5),
    sound: relative < WIDEST_VARIANCE,
  };
}

/**
 * The interval for a probability, from each section's count. Rare events come in clusters, and their
 * spread grows with their number, so the interval reaches further on the side of more of them.
 */
export function shareInterval(
  counts: readonly number[],
  sizes: readonly number[],
  weights = sizes,
): Interval & { value: number; relative: number; sound: boolean } {
  const total = sum(sizes);
  const value = sum(counts) / total;
  if (sizes.length === 1) return { value, low: value, high: value, relative: 0, sound: true };
  const rare = Math.min(value, 1 - value);
  // Where no batch fell on one side, the sections show no spread; the rule of three stands in.
  const half = Math.max(halfWidth(counts, sizes, weights), 3 / total);
  const relative = half / rare;
  const far = half / (1 - Math.min(relative, WIDEST_SHARE) * (1 - 2 * rare));
  const [below, above] = value > 0.5 ? [far, half] : [half, far];
  const [low, high] = [Math.max(0, value - below), Math.min(1, value + above)];
  return { value, low, high, relative, sound: relative < WIDEST_SHARE };
}

export function doubted(interval: Interval, warning?: string): Interval {
  return warning === undefined ? interval : { ...interval, warning };
}

/** An estimate as a table shows it. */
export function withInterval(value: number, { low, high, warning }: Interval): Cell {
  if (low === Infinity) return value;
  const [below, error] = [value - low, Math.max(value - low, high - value)];
  const lopsided = Math.min(below, high - value) < 0.7 * error;
  return {
    value,
    error,
    spread: true,
    interval: [low, high],
    ...(lopsided && { ends: [low, high] }),
    ...(warning !== undefined && { doubtful: true }),
  };
}

export const meanCell = ({ mean, meanInterval }: SimulatedMean): Cell =>
  withInterval(mean, meanInterval);

/** The correlation between neighbouring values, in standard errors. */
export function neighbourScore(values: readonly number[]): number {
  const mean = sum(values) / values.length;
  const spread = sum(values.map((value) => (value - mean) ** 2));
  const together = sum(values.slice(1).map((value, k) => (value - mean) * (values[k] - mean)));
  return spread > 0 ? (together / spread + 1 / values.length) * Math.sqrt(values.length) : 0;
}
