// See docs/methods.md#heavy-traffic.
import type { Schedule } from "../model/schedule";
import { indices } from "../numerics/arrays";

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/**
 * Whether, at a load of 1, work passes through several streams of visits that never feed one
 * another. The arrivals during a visit feed the visits that are due then, which makes a Markov chain
 * on the stops. There is one stream if it has one closed class, whose period in cycles is 1.
 */
export function hasSeparateStreams(schedule: Schedule, rho: readonly number[]): boolean {
  const { stops } = schedule;
  const fed = indices(stops).map((v) =>
    Int32Array.from(
      schedule.due(2 * v).filter((_, i) => rho[i] > 0),
      (slot) => schedule.visitOf(slot),
    ),
  );
  for (let root = 0; ;) {
    const leadsToRoot = new Set([root]);
    for (let size = 0; size < leadsToRoot.size;) {
      size = leadsToRoot.size;
      for (let v = stops - 1; v >= 0; v--) {
        if (fed[v].some((visit) => leadsToRoot.has(visit % stops))) leadsToRoot.add(v);
      }
    }
    // By stop that the root leads to: the cycles along the first path found.
    const cycles = new Map([[root, 0]]);
    let period = 0;
    for (const [v, before] of cycles) {
      for (const visit of fed[v]) {
        const after = before + Math.floor(visit / stops);
        const known = cycles.get(visit % stops);
        if (known === undefined) cycles.set(visit % stops, after);
        else period = gcd(Math.abs(after - known), period);
      }
    }
    const onward = [...cycles.keys()].find((v) => !leadsToRoot.has(v));
    if (onward === undefined) return leadsToRoot.size < stops || period > 1;
    root = onward;
  }
}
