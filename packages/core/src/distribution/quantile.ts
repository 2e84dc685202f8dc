// See docs/methods.md#quantiles-and-queue-lengths.
import type { Work } from "../work/work";
import type { Pointwise } from "./law";
import { type Estimate, type Goal, isPrecise, type Point } from "./point";

const MOST_STEPS = 200;

/**
 * The least time whose tail is `target` or less: Newton's method on the
 * logarithm of the tail, kept inside a bracket. The error estimate is a distance on either side at
 * which the tail differs from `target` by more than its own error estimate.
 */
export function* quantileOf(
  inverter: Pointwise,
  mean: number,
  target: number,
  goal: Goal,
): Work<Estimate> {
  function* at(time: number): Work<Point> {
    return (yield* inverter.points([time], { ...goal, target }))[0];
  }
  const { chanceOfZero } = inverter;
  if (chanceOfZero > 0 && 1 - chanceOfZero <= target + 1e-15 * chanceOfZero) {
    return { value: 0, error: 0, converged: true };
  }

  let { guess: time, high } = yield* inverter.bracket(target);
  let low = 0;
  let point = yield* at(time);
  for (let step = 0; step < MOST_STEPS; step++) {
    const [tail, density] = [point.tail.value, point.density.value];
    if (tail > target) low = time;
    else high = time;
    if (Math.abs(tail - target) <= 1e-12 * target || low >= (1 - 1e-12) * high) break;
    if (high < 1e-30 * mean) return { value: high, error: high, converged: false };
    const newton = time + (Math.log(tail / target) * tail) / density;
    const trusted =
      step < 20 && newton > Math.max(low, time / 2) && newton < Math.min(high, 2 * time);
    // Newton's method stalls on differences far below the error, and bisection would start all over.
    const isSettled = Math.abs(tail - target) < 1e-3 * Math.min(point.tail.error, 1e-4 * target);
    if (!trusted && isSettled) break;
    const stride = step < 8 ? 2 : 1000;
    const growth = high === Infinity ? stride : 2;
    const bisected = low === 0 ? high / stride : Math.min(Math.sqrt(low * high), growth * low);
    time = trusted ? newton : bisected;
    point = yield* at(time);
  }

  const slope = Math.max(point.density.value, target / Math.max(mean, time) / 1000);
  let error = Math.max(Math.min((1.5 * point.tail.error) / slope, 0.01 * time), 1e-12 * time);
  for (; error < Math.max(time, mean / target); error *= 2) {
    const [before, after] = (yield* inverter.points([time - error, time + error], {
      ...goal,
      target,
    })).map(({ tail }) => tail);
    if (before.value - before.error >= target && after.value + after.error <= target) break;
  }
  return {
    value: time,
    error,
    converged:
      point.tail.converged &&
      isPrecise({ ...point.tail, value: target }, goal) &&
      error <= 1e3 * goal.tolerance * time,
  };
}
