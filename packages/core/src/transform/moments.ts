import type { System } from "../model/system";
import { stage, type Work } from "../work/work";
import { enforceMomentLimits } from "./cost";
import { seriesRecursion } from "./recursions";
import type { Subject } from "./subject";
import { termsOf } from "./terms";

/** E[X⁰], …, E[X^order] of `subject`, from the recursion run on power series in ω. */
export function* momentsOf(system: System, subject: Subject, order: number): Work<number[]> {
  enforceMomentLimits(system, subject);
  // The division by rest − past costs one order.
  const recursion = seriesRecursion(system, order + 1);
  const { arithmetic } = recursion;
  const terms = yield* stage({
    name: "Moments",
    inputs: termsOf(recursion, subject),
    run: (term) => term(arithmetic.variable()),
  });
  const series = terms.reduce((total, term) => arithmetic.plus(total, term));
  let factorial = 1;
  return Array.from(
    series.slice(0, order + 1),
    (term, k) => term * (k === 0 ? 1 : (factorial *= -k)),
  );
}
