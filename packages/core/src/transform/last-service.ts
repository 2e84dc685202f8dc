// See docs/methods.md#priorities.
import type { Value } from "../numerics/arithmetic";
import type { Ending, Recursion } from "./recursion";

/** Below this |z|, a quotient by z is interpolated between the `NODES`. Either way its error is about 1e-12. */
const SMALL = 5e-4;
const NODES = [-2, -1, 1, 2].map((multiple) => multiple * SMALL);

/**
 * `own` for the batches that end at `slot`, given that nobody overtakes their last service. More
 * urgent arrivals prolong each earlier one to z = B̃(x), so one factor z is replaced by B̃(ω).
 */
export function notOvertaken(
  { arithmetic, schedule, system }: Recursion,
  slot: number,
  own: Ending["own"],
): Ending["own"] {
  const before = schedule.slotsIn(schedule.visitOf(slot)).filter((n) => n < slot);
  if (!before.some((n) => schedule.isExhaustive(n))) return own;
  return (u, dues, omega) => {
    const z = arithmetic.oneMinus(u(slot));
    const quotients = own(u, dues, omega).map((value) => arithmetic.over(value, z));
    const isSmall = (at: number): boolean => Math.hypot(z[at & ~1], z[at | 1]) < SMALL;
    if (arithmetic.isNumeric && z.some((_, at) => isSmall(at))) {
      // Lagrange's formula. `own` is a power series in z that vanishes at 0, with coefficients that sum to 1 at most.
      const sums = quotients.map(() => arithmetic.of(0));
      for (const node of NODES) {
        const weight = NODES.filter((other) => other !== node).reduce<Value>(
          (product, other) =>
            arithmetic.times(
              product,
              arithmetic.scaled(z, 1 / (node - other), -other / (node - other)),
            ),
          arithmetic.of(1 / node),
        );
        const there = arithmetic.of(1 - node);
        own((n) => (n === slot ? there : u(n)), dues, omega).forEach((value, j) =>
          arithmetic.addProduct(sums[j], value, weight, 1),
        );
      }
      sums.forEach((sum, j) =>
        sum.forEach((value, at) => isSmall(at) && (quotients[j][at] = value)),
      );
    }
    const last = arithmetic.oneMinus(
      arithmetic.complement(system.service[schedule.queueOf(slot)], omega),
    );
    return quotients.map((quotient) => arithmetic.times(quotient, last));
  };
}
