import type { Distribution } from "../distribution/distribution";
import { reject } from "../input/errors";
import type { AnyModel } from "../model/model";
import type { Replay } from "../replay/result";
import type { AnyPolicy } from "../model/labels";
import type { Simulation } from "../simulation/simulation";
import type { SimulatedSojourn } from "../simulation/time-estimates";
import type { Solution } from "../solve/solution";
import { REPORT, reportable, reportOf } from "../text/report";

/** `known`, whose `unknown` members explain themselves when they are asked for. */
function refusing<T>(known: object, unknown: readonly string[]): T {
  const complaint =
    "is known only for an exact solution, and this one is estimated. Use its means, variances and percentiles.";
  for (const name of unknown) {
    Object.defineProperty(known, name, { get: () => reject(name, complaint) });
  }
  return known as T;
}

function distributionOf(time: SimulatedSojourn, assumptions: readonly string[]): Distribution {
  const atEach = (value: (at: number) => number) => (at: number | readonly number[]) =>
    typeof at === "number" ? value(at) : at.map(value);
  const known = {
    ...time,
    standardDeviation: Math.sqrt(time.variance),
    assumptions,
    cdf: atEach((at) => time.cdf(at)),
    tail: atEach((at) => 1 - time.cdf(at)),
    quantile: atEach((at) => time.quantile(at)),
  };
  return refusing(
    reportable(known, () => reportOf(time)!),
    ["moment", "transform", "density", "estimate", "curve"],
  );
}

/** A simulation or a replay in the form of a solution, for code that reads either. */
export function asSolution(
  model: AnyModel,
  run: Simulation<AnyPolicy> | Replay,
): Solution<AnyModel> {
  const { discipline, load, arrivalRate, warnings, assumptions } = run;
  const known = {
    discipline,
    load,
    arrivalRate,
    sojourn: distributionOf(run.sojourn, assumptions),
    delivery: distributionOf(run.delivery, assumptions),
    ...("queues" in run && { queues: run.queues }),
    warnings,
  };
  Object.defineProperty(known, "model", { get: () => structuredClone(model) });
  Object.defineProperty(known, REPORT, { value: () => reportOf(run) });
  const unknown = ["cycle", "phases", "sojournOf", "deliveryOf", "queueLengthPgf"];
  return refusing(known, "queues" in run ? unknown : [...unknown, "queues"]);
}
