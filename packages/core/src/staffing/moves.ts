// Small changes to a roster, with a guess of what each does to the number of late orders.
import { indices, sum } from "../numerics/arrays";
import type { Pickers } from "./menu";
import type { Trials } from "./trials";

export interface Move {
  /** The shifts that lose a picker, and those that gain one. */
  from: number[];
  to: number[];
  /** Those whose crew changes. */
  slots: number[];
  cost: number;
  /** Roughly the late orders that it adds. Only the order of these guesses matters. */
  harm: number;
}

/** Of the best moves that save and the best that help, this many each are tried in pairs. */
const PAIRED = 25;

export const harmPerSaving = (a: Move, b: Move): number => a.harm / -a.cost - b.harm / -b.cost;

export const helpPerCost = (a: Move, b: Move): number =>
  a.harm / (a.cost || 1e-9) - b.harm / (b.cost || 1e-9);

/** As one move, the first `count` of `moves` that change no shift or slot that an earlier one does. */
export function together(moves: readonly Move[], count: number): Move {
  const all: Move = { from: [], to: [], slots: [], cost: 0, harm: 0 };
  let taken = 0;
  for (const { from, to, slots, cost, harm } of moves) {
    const clashes =
      [...from, ...to].some((k) => all.from.includes(k) || all.to.includes(k)) ||
      slots.some((j) => all.slots.includes(j));
    if (clashes) continue;
    all.from.push(...from);
    all.to.push(...to);
    all.slots.push(...slots);
    all.cost += cost;
    all.harm += harm;
    if (++taken === count) break;
  }
  return all;
}

export function moved(pickers: Pickers, { from, to }: Move): Pickers {
  const changed = [...pickers];
  for (const k of from) changed[k]--;
  for (const k of to) changed[k]++;
  return changed;
}

/** Adding, dropping and changing a picker's shift; joining two shifts or splitting one; and pairs of the best of those. */
export function movesFrom(pickers: Pickers, trials: Trials): Move[] {
  const { slots, menu } = trials;
  const crew = slots.crewOf(pickers);
  const pressure = trials.pressure(pickers);
  const arriving = slots.arriving(() => 1);
  const change = new Int32Array(slots.length);
  const harmAt = (j: number): number => {
    const left = crew[j] + change[j];
    if (change[j] >= 0) return -pressure[j] * (1 - (crew[j] / left) ** 2 || 0);
    return (pressure[j] + 0.01 * arriving[j]) * (((crew[j] + 0.2) / (left + 0.2)) ** 2.5 - 1);
  };
  const moveOf = (from: number[], to: number[]): Move => {
    for (const k of from) for (const j of slots.slotsOf[k]) change[j]--;
    for (const k of to) for (const j of slots.slotsOf[k]) change[j]++;
    let harm = 0;
    const changed: number[] = [];
    for (const k of [...from, ...to]) {
      for (const j of slots.slotsOf[k]) {
        if (change[j] === 0) continue;
        harm += harmAt(j);
        changed.push(j);
        change[j] = 0;
      }
    }
    const cost = sum(to.map((k) => menu.costs[k])) - sum(from.map((k) => menu.costs[k]));
    const isLevel = Math.abs(cost) < 1e-9 * menu.costs[from[0]];
    return { from, to, slots: changed, cost: isLevel ? 0 : cost, harm };
  };

  const used = indices(pickers.length).filter((k) => pickers[k] > 0);
  const free = indices(pickers.length).filter((k) => pickers[k] < menu.most[k]);
  const singles = [
    ...free.map((k) => moveOf([], [k])),
    ...used.flatMap((a) => [
      moveOf([a], []),
      ...free.flatMap((b) => (a === b ? [] : moveOf([a], [b]))),
    ]),
  ];
  const saving = singles.filter(({ cost }) => cost < 0).sort(harmPerSaving);
  const helping = singles.filter(({ cost, harm }) => cost >= 0 && harm < 0).sort(helpPerCost);
  const costlier = helping.filter(({ cost }) => cost > 0);
  const pairs = saving
    .slice(0, PAIRED)
    .flatMap((one) =>
      [...costlier.slice(0, PAIRED), ...helping.slice(0, 5)].map((other) =>
        moveOf([...one.from, ...other.from], [...one.to, ...other.to]),
      ),
    );
  const neighbours = new Map(
    used.map((a) => [a, new Set(slots.slotsOf[a].flatMap((j) => slots.shiftsIn[j]))]),
  );
  const overlaps = (a: number, b: number): boolean => neighbours.get(a)!.has(b);
  const reshaped = used.flatMap((a) => {
    const near = free.filter((b) => overlaps(a, b));
    const parts = near.filter((b) => menu.costs[b] < menu.costs[a]).slice(0, 2 * PAIRED);
    return [
      ...used
        .filter((b) => b >= a)
        .flatMap((b) => near.filter((c) => overlaps(b, c)).map((c) => moveOf([a, b], [c]))),
      ...parts.flatMap((b) =>
        parts
          .filter((c) => c > b && menu.costs[b] + menu.costs[c] <= menu.costs[a])
          .map((c) => moveOf([a], [b, c])),
      ),
    ].filter(({ cost }) => cost <= 0);
  });
  const count = (list: number[], k: number): number => list.filter((one) => one === k).length;
  return [...singles, ...pairs, ...reshaped].filter(({ from, to }) =>
    [...from, ...to].every((k) => {
      const after = pickers[k] - count(from, k) + count(to, k);
      return after >= 0 && after <= menu.most[k];
    }),
  );
}
