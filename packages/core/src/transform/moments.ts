// See docs/methods.md#moments.
import type { Compiled, System } from "../model/system";
import type { Value } from "../numerics/arithmetic";
import { indices, once } from "../numerics/arrays";
import { followedBy, stage, type Work } from "../work/work";
import { momentPlan } from "./cost";
import { cubicRecursion, seriesRecursion } from "./recursions";
import type { Subject } from "../model/subject";
import { termsOf } from "./terms";

/** The terms of a subject's transform, as power series in ω that are right up to ω^order. */
export function seriesTerms(
  system: System,
  subject: Subject,
  order: number,
  { byCumulants, mostPhases } = momentPlan(system, subject, order),
): (() => Value)[] {
  // The division by ω + ψ(a) − ψ(z), which vanishes at ω = 0, costs one order.
  const recursion = byCumulants ? cubicRecursion(system) : seriesRecursion(system, order + 1);
  const omega = recursion.arithmetic.variable();
  return termsOf(recursion, subject, mostPhases).map((term) => () => term.at(omega).total);
}

/** E[X⁰], …, E[X^order] of `subject`. */
export function* momentsOf(
  { model, system }: Compiled,
  subject: Subject,
  order: number,
): Work<number[]> {
  const plan = momentPlan(system, subject, order);
  const { byCumulants, preparing, seconds } = plan;
  const terms = once(() => seriesTerms(system, subject, order, plan));
  if (preparing > 0.01) {
    const first = stage({ name: "Cumulants", inputs: [undefined], run: terms, seconds: preparing });
    yield* followedBy(seconds / preparing, first);
  }
  const series = yield* stage({
    name: "Moments",
    inputs: indices(terms().length),
    run: (k) => terms()[k](),
    seconds,
    // Another thread would have to find the cumulants again.
    portable:
      byCumulants && preparing > seconds / 2
        ? undefined
        : { job: "moments", context: { model, subject, order } },
  });
  let factorial = 1;
  return indices(order + 1).map(
    (k) => series.reduce((total, term) => total + term[k], 0) * (k === 0 ? 1 : (factorial *= -k)),
  );
}
