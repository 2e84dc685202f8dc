import { reject } from "../input/errors";
import type { AnyPolicy } from "../model/labels";
import type { AnyModel } from "../model/model";
import type { SimulatedSojourn } from "../simulation/time-estimates";
import type { Solution } from "../solve/solution";
import { reportable, reportOf } from "../text/report";

/** How an answer was found. */
export type Basis = "exact" | "simulated" | "replayed";

/** What `solve`, `simulate` and `replay` all give. Code written against it reads any of the three. */
export interface Answer {
  readonly discipline: AnyPolicy;
  /** Both null for replayed orders that all came at one moment. */
  readonly load: number | null;
  readonly arrivalRate: number | null;
  /** An estimate has a `meanInterval`. */
  readonly sojourn: Pick<SimulatedSojourn, "mean" | "variance" | "cdf" | "quantile"> &
    Partial<Pick<SimulatedSojourn, "meanInterval">>;
  readonly delivery: Answer["sojourn"];
  readonly warnings: readonly string[];
}

export const WHAT_IS_ESTIMATED =
  "Use the means, variances and percentiles of sojourn and delivery, or a simulation's queues.";

/** Methods that say, when they are called, that they need an exact solution. */
function exactOnly(...names: string[]): object {
  const complaint = `is known only for an exact solution, and this one is estimated. ${WHAT_IS_ESTIMATED}`;
  return Object.fromEntries(names.map((name) => [name, () => reject(name, complaint)]));
}

/**
 * An estimate for the two places whose public type is `Solution`: a measure function's argument,
 * and `Contender.solution`. It has no `cycle` or `phases`, and `queues` only if it was simulated.
 */
export function asSolution(
  model: AnyModel,
  answer: Answer & { assumptions: readonly string[]; queues?: unknown },
): Solution<AnyModel> {
  const { discipline, load, arrivalRate, queues, warnings, assumptions } = answer;
  const atEach = (value: (at: number) => number) => (at: number | readonly number[]) =>
    typeof at === "number" ? value(at) : at.map(value);
  const [sojourn, delivery] = [answer.sojourn, answer.delivery].map((time) =>
    reportable(
      {
        ...time,
        standardDeviation: Math.sqrt(time.variance),
        assumptions,
        cdf: atEach((at) => time.cdf(at)),
        tail: atEach((at) => 1 - time.cdf(at)),
        quantile: atEach((at) => time.quantile(at)),
        ...exactOnly("moment", "transform", "density", "estimate", "curve"),
      },
      () => reportOf(time)!,
    ),
  );
  const known = {
    discipline,
    load,
    arrivalRate,
    sojourn,
    delivery,
    ...(queues !== undefined && { queues }),
    warnings,
    ...exactOnly("sojournOf", "deliveryOf", "queueLengthPgf"),
  };
  Object.defineProperty(known, "model", { get: () => structuredClone(model) });
  return reportable(known, () => reportOf(answer)!) as unknown as Solution<AnyModel>;
}
