import type { BatchTime } from "../input/measure";
import type { FinishTimes } from "../model/batches/kind";
import { largest, tabulate, wrap } from "../numerics/arrays";
import type { Equations } from "./equations";
import { placeOf, type Timeline } from "./timeline";

/** For each stop, how many visits later the clock stops: none for T; for D, past the next drop-off. */
function visitsToWait({ system: { stops } }: Timeline, of: BatchTime): number[] {
  const visits = stops.map(() => 0);
  for (let n = 2 * stops.length - 1, left = 0; of === "delivery" && n >= 0; n--) {
    visits[n % stops.length] = left = stops[n % stops.length].dropOff ? 1 : left + 1;
  }
  return visits;
}

/** [v × width + k]: the time that one customer served at stop v adds before the visit k later. */
function growthTable(timeline: Timeline, width: number): Float64Array {
  const { stops, b } = timeline.system;
  const table = new Float64Array(stops.length * width);
  const sums = new Float64Array(2 * width + 2);
  stops.forEach(({ queue }, v) => {
    sums.fill(0);
    // The batch's own last visit ends for it with its own customers, whoever comes after.
    table[v * width] = sums[2] = b[queue];
    timeline.spread(sums, v, width - 1);
    for (let k = 1; k < width; k++) table[v * width + k] = sums[2 * k + 1];
  });
  return table;
}

/**
 * A batch's time is linear in its counts, once its last visit is known. These tables hold the two
 * parts, what it finds and what it brings, and cost O(NM) for all batches together.
 */
export function finishTimes(equations: Equations, r: Float64Array, of: BatchTime): FinishTimes {
  const { timeline } = equations;
  const { system, schedule, shares } = timeline;
  const { phases, stops, horizon } = schedule;
  const waits = visitsToWait(timeline, of);
  const width = horizon + largest(waits) + 1;
  const growth = growthTable(timeline, width);

  // By visit, for all that can be due in one cycle.
  const visits = stops + 2 * horizon + 2;
  const stopOf = tabulate(visits, (n) => wrap(n, stops));
  const until = stopOf.map((v, n) => n + waits[v]);
  const lastPhase = stopOf.map((_, n) => schedule.phaseOf(schedule.deadline(n)));
  const nextDue = stopOf.map((_, n) => {
    let next = schedule.nextVisit(n);
    while (!schedule.serves(next)) next = schedule.nextVisit(next);
    return next;
  });
  const shareBefore = tabulate(phases + 1, (j) =>
    shares.between(schedule.endOf(-1) + 1, schedule.endOf(j - 1) + 1),
  );

  // [j × N + i]: the delay at queue i, summed over the phases before j.
  const { size } = system;
  const delays = new Float64Array((phases + 1) * size);
  const firstDue = schedule.due(0).map((visit) => (visit < Infinity ? visit : -1) | 0);
  const due = [...firstDue];
  const sums = new Float64Array(2 * (width + stops) + 4);
  for (let j = 0; j < phases; j++) {
    let farthest = 0;
    for (let i = 0; i < size; i++) {
      if (due[i] < 0) continue;
      if (lastPhase[due[i]] < j) due[i] = nextDue[due[i]];
      farthest = Math.max(farthest, until[due[i]]);
    }
    const stretch = equations.stretchOf(j, j, farthest);
    equations.workFound(r, stretch, sums);
    equations.addConstants(stretch, sums);
    // T ends within a visit, after the work found there.
    for (let i = 0; of === "sojourn" && i < size; i++) {
      if (due[i] >= 0) delays[(j + 1) * size + i] = sums[placeOf(2 * due[i], stretch.firstVisit)];
    }
    timeline.spread(sums, stretch.firstVisit, stretch.visits - 1);
    for (let i = 0; i < size; i++) {
      if (due[i] < 0) continue;
      const reached = sums[placeOf(2 * until[due[i]] - 1, stretch.firstVisit)];
      delays[(j + 1) * size + i] += delays[j * size + i] + reached;
    }
  }

  return {
    phases,
    horizon,
    firstDue: (queue) => firstDue[queue],
    lastPhase: (visit) => lastPhase[visit],
    nextDue: (visit) => nextDue[visit],
    share: (from, to) => shareBefore[to] - shareBefore[from],
    delay: (queue, from, to) => delays[to * size + queue] - delays[from * size + queue],
    perCustomer: (visit, last) => growth[stopOf[visit] * width + until[last] - visit],
  };
}
