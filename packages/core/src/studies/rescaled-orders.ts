import type { Draft } from "../model/system";
import { indices, sum } from "../numerics/arrays";
import { rescaled } from "../replay/rescale";
import { withoutTraffic } from "../replay/play";
import { doubted, halfWidthOfMean } from "../simulation/interval";
import { randomStream } from "../simulation/random";
import { finish, stage, type Work } from "../work/work";
import { judge, type Judgement } from "./judge";
import type { Objective } from "./objective";
import type { Sampling } from "./sampling";

/**
 * Judges a model by `factor` times the real orders. Each replication draws its own orders as well as
 * its own durations, so the interval covers both. By default there are 30, or down to 4 for many orders.
 */
export function* judgeRescaled(
  draft: Draft,
  objective: Objective,
  sampling: Sampling,
  factor: number,
): Work<Judgement> {
  const stream = sampling.stream!;
  const affordable = Math.floor(2e5 / (factor * stream.clock.length));
  const compiled = withoutTraffic(draft, draft.model);
  const runs = yield* stage({
    name: "Replaying",
    inputs: indices(sampling.replications ?? Math.min(30, Math.max(4, affordable))),
    run(k) {
      const seed = (1024 * sampling.seed + k) % 2 ** 32;
      // The replay itself uses the streams numbered below 3.
      const own = {
        seed,
        replications: 1,
        stream: rescaled(stream, factor, randomStream(seed, 3)),
      };
      const { value, answer, solution } = finish(judge(compiled, objective, own));
      return k === 0 ? { value, answer, solution } : { value };
    },
  });
  const byGroup = runs.map((run) => run.value);
  const value = sum(byGroup) / runs.length;
  const half = halfWidthOfMean(byGroup);
  const warnings =
    runs.length > 1 ? [] : ["One replication gives no interval. Use more replications."];
  const interval = doubted({ low: value - half, high: value + half }, warnings[0]);
  return {
    ...(runs[0] as Judgement),
    basis: "replayed",
    value,
    sampled: { value, interval, byGroup },
    warnings,
  };
}
