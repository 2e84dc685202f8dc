import { withLoad } from "../model/edit";
import { Overloaded } from "../model/stability";
import { type Compiled, revise } from "../model/system";
import type { Interval } from "../simulation/interval";
import { followedBy, type Work } from "../work/work";
import { judge, type Judgement, type Sampling } from "./judge";
import type { Objective } from "./objective";

export interface SampledLoad {
  load: number;
  /** The simulation there. */
  judgement: Judgement;
  /** From the highest load that surely meets the target, to the lowest that surely misses it. Not set if none meets it. */
  interval?: Interval;
}

/** The ends of the search; and the share of the load to which it is found. */
export const [LIGHTEST, HEAVIEST] = [1e-4, 0.999];
const WIDTH = 1e-3;
const USUAL_PROBES = 16;

/** The highest load that meets a target in simulation, by bisection with common random numbers. */
export function* sampledLoad(
  compiled: Compiled,
  objective: Objective,
  sampling: Sampling,
  target: number,
): Work<SampledLoad> {
  /** By load; nothing where the system is unstable. */
  const probes = new Map<number, Judgement | undefined>();
  function* probe(load: number): Work<void> {
    try {
      const work = judge(revise(compiled, withLoad(compiled.model, load)), objective, sampling);
      probes.set(load, yield* followedBy(Math.max(0, USUAL_PROBES - probes.size), work));
    } catch (error) {
      if (!(error instanceof Overloaded)) throw error;
      probes.set(load, undefined);
    }
  }

  /** The loads on either side of where `meets` stops holding, no further apart than `width` gives. */
  function* boundary(
    meets: (one: Judgement) => boolean,
    width: (low: number) => number,
  ): Work<[number, number]> {
    for (;;) {
      const failing = [...probes].filter(([, one]) => !one || !meets(one)).map(([load]) => load);
      const high = Math.min(HEAVIEST, ...failing);
      const low = Math.max(0, ...[...probes.keys()].filter((load) => load < high));
      if (high <= LIGHTEST || (low > 0 && high - low <= width(low))) return [low, high];
      yield* probe(low === 0 && high < 0.1 ? LIGHTEST : (low + high) / 2);
    }
  }

  const [load] = yield* boundary(
    ({ value }) => value <= target,
    (low) => WIDTH * low,
  );
  if (load === 0) {
    // Too little traffic for any limit to bind, so an error here is the model's own.
    const judgement =
      probes.get(LIGHTEST) ??
      (yield* judge(revise(compiled, withLoad(compiled.model, LIGHTEST)), objective, sampling));
    return { load, judgement };
  }
  const coarse = (at: number): number => Math.max(WIDTH * load, Math.abs(at - load) / 4);
  const [low] = yield* boundary(({ sampled }) => sampled!.interval.high <= target, coarse);
  const [, high] = yield* boundary(({ sampled }) => sampled!.interval.low <= target, coarse);
  return { load, judgement: probes.get(load)!, interval: { low, high } };
}
