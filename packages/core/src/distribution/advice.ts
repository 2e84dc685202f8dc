import type { System } from "../model/system";
import { once } from "../numerics/arrays";
import { secondsToReach } from "../simulation/effort";
import { roughly } from "../work/pace";
import { annotated, type Work } from "../work/work";

const PRECISION = 0.01;
/** A stage of fewer seconds is not worth giving up, and simulation must be this many times quicker. */
const [WORTH, QUICKER] = [15, 8];

/** `work`, saying as a long stage begins that simulation would be far quicker, if it would. */
export function withAdvice<Result>(system: System, work: Work<Result>): Work<Result> {
  const simulating = once(() => secondsToReach(system, PRECISION));
  return annotated(work, ({ seconds = 0 }) => {
    if (seconds < WORTH || seconds < QUICKER * simulating()) return {};
    const exact = `The exact answer takes about ${roughly(seconds)} of one core.`;
    const how = `simulate with a precision of ${PRECISION}, which gives it to ±1%`;
    return { advice: `${exact} If that is too long, ${how} in about ${roughly(simulating())}.` };
  });
}
