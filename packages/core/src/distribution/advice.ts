// See docs/methods.md#inversion.
import type { System } from "../model/system";
import { once } from "../numerics/arrays";
import { secondsToReach } from "../simulation/effort";
import { roughly } from "../work/pace";
import { annotated, type Work } from "../work/work";

const PRECISION = 0.01;
const MIN_SECONDS = 15;
const MIN_SPEEDUP = 8;

/** Adds advice to simulate to each long stage of `work` that simulation would answer much faster. */
export function withAdvice<Result>(system: System, work: Work<Result>): Work<Result> {
  const simulating = once(() => secondsToReach(system, PRECISION));
  return annotated(work, ({ seconds = 0 }) => {
    if (seconds < MIN_SECONDS || seconds < MIN_SPEEDUP * simulating()) return {};
    const exact = `The exact answer takes about ${roughly(seconds)} of one core.`;
    const how = `simulate with a precision of ${PRECISION}, which gives it to ±1%`;
    return { advice: `${exact} If that is too long, ${how} in about ${roughly(simulating())}.` };
  });
}
