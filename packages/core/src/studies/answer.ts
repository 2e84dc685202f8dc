import { reject } from "../input/errors";
import type { AnyPolicy } from "../model/labels";
import type { Counts } from "../model/batches/listed";
import { classIndex } from "../model/classes";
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
  /** Set if batches have classes. */
  readonly classes?: readonly (Pick<Answer, "sojourn" | "delivery"> & {
    readonly name: string;
    readonly share: number;
  })[];
  readonly warnings: readonly string[];
}

/** The times of the class of this name in an answer, or with none, those of all its batches. */
export function timesIn<Times>(
  answer: Times & { classes?: readonly (Times & { name: string })[] },
  name?: string,
): Times {
  if (name === undefined) return answer;
  const { classes = [] } = answer;
  return classes[
    classIndex(
      classes.map((one) => one.name),
      name,
    )
  ];
}

export const WHAT_IS_ESTIMATED =
  "Use the means, variances and percentiles of sojourn and delivery, overall or in classes, or a simulation's queues.";

/** Methods that say, when they are called, that they need an exact solution. */
function exactOnly(...names: string[]): object {
  const complaint = `is known only for an exact solution, and this one is estimated. ${WHAT_IS_ESTIMATED}`;
  return Object.fromEntries(names.map((name) => [name, () => reject(name, complaint)]));
}

type Estimated = Pick<Answer, "sojourn" | "delivery"> &
  Partial<Record<"sojournOf" | "deliveryOf", (counts: Counts) => Answer["sojourn"]>>;

function asDistribution(time: Answer["sojourn"], assumptions: readonly string[]): object {
  const atEach = (value: (at: number) => number) => (at: number | readonly number[]) =>
    typeof at === "number" ? value(at) : at.map(value);
  return reportable(
    {
      ...time,
      standardDeviation: Math.sqrt(time.variance),
      assumptions,
      cdf: atEach((at) => time.cdf(at)),
      tail: atEach((at) => 1 - time.cdf(at)),
      quantile: atEach((at) => time.quantile(at)),
      ...exactOnly("moment", "transform", "density", "inverseTail", "estimate", "curve"),
    },
    () => reportOf(time)!,
  );
}

/** The times of all batches or of a class, as a solution gives them. Only a simulation has them by kind of batch. */
function asTimes(
  { sojourn, delivery, sojournOf, deliveryOf }: Estimated,
  assumptions: readonly string[],
): object {
  return {
    sojourn: asDistribution(sojourn, assumptions),
    delivery: asDistribution(delivery, assumptions),
    ...exactOnly("sojournOf", "deliveryOf"),
    ...(sojournOf &&
      deliveryOf && {
        sojournOf: (counts: Counts) => asDistribution(sojournOf(counts), assumptions),
        deliveryOf: (counts: Counts) => asDistribution(deliveryOf(counts), assumptions),
      }),
  };
}

/**
 * An estimate for the two places whose public type is `Solution`: a measure function's argument,
 * and `Contender.solution`. It has no `cycle` or `phases`, and `queues` only if it was simulated.
 */
export function asSolution(
  model: AnyModel,
  answer: Answer & { assumptions: readonly string[]; queues?: unknown },
): Solution<AnyModel> {
  const { discipline, load, arrivalRate, queues, classes, warnings, assumptions } = answer;
  const known = {
    discipline,
    load,
    arrivalRate,
    ...asTimes(answer, assumptions),
    ...(queues !== undefined && { queues }),
    ...(classes && { classes: classes.map((one) => ({ ...one, ...asTimes(one, assumptions) })) }),
    warnings,
    ...exactOnly("queueLengthPgf", "jointLengths"),
  };
  Object.defineProperty(known, "model", { get: () => structuredClone(model) });
  return reportable(known, () => reportOf(answer)!) as unknown as Solution<AnyModel>;
}
