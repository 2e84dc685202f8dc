// The search for the cheapest roster that keeps a promise. See docs/methods.md#the-cheapest-roster.
import { indices } from "../numerics/arrays";
import { totalsOf } from "../replay/order-stream";
import type { Trying } from "../work/work";
import { isCheaper, type Pickers } from "./menu";
import { harmPerSaving, type Move, moved, movesFrom } from "./moves";
import type { Trials } from "./trials";

export interface Found {
  pickers: Pickers;
  /** Whether every cheaper roster was tried, or ruled out without a replay. */
  proved: boolean;
}

/** The orders that the local search may replay, and then those that enumeration may need. */
export const [LOCAL_BUDGET, ENUMERATION_BUDGET] = [8e6, 3e7];
/** Enumeration lists at most this many rosters. */
const MOST_LISTED = 200_000;
/** The first guess has at most this many times the pickers that the work alone needs. */
const LARGEST_FACTOR = 256;

/** Covers `factor` times the work that comes in each slot, with a margin by the square-root rule. */
export function guessFor(trials: Trials, factor: number): Pickers | undefined {
  const { slots, system, days } = trials;
  const works = totalsOf(days.stream, system.b);
  const brought = slots.arriving((order) => works[days.stream.kindOf[order]] * days.stream.unit);
  const needed = brought.map((seconds, j) => {
    const load = slots.seconds[j] > 0 ? (factor * seconds) / slots.seconds[j] : 0;
    return Math.max(Math.round(load + 0.5 * Math.sqrt(load)), factor >= 4 ? 1 : 0);
  });
  return slots.cover(needed);
}

/** Rosters that seem to keep the promise, each cheaper than the last, by bisection on that factor. */
function* firstGuesses(trials: Trials): Trying<Pickers[]> {
  const kept: Pickers[] = [];
  let low = 0;
  let high = Infinity;
  for (let factor = 1; factor <= LARGEST_FACTOR && high - low > 0.03 * Math.max(low, 0.3);) {
    const pickers = guessFor(trials, factor);
    if (pickers && (yield* trials.seemsKept(pickers))) {
      kept.push(pickers);
      high = factor;
    } else low = factor;
    factor = high === Infinity ? 2 * factor : (low + high) / 2;
  }
  return kept;
}

/** The first `tries` of `moves` that lead to rosters with different crews or costs. */
function* rostersOf(
  trials: Trials,
  from: Pickers,
  moves: Move[],
  tries: number,
): Generator<Pickers> {
  const seen = new Set([`${trials.slots.crewOf(from)} 0`]);
  for (const move of moves) {
    const pickers = moved(from, move);
    const key = `${trials.slots.crewOf(pickers)} ${move.cost}`;
    if (seen.has(key) || trials.isHopeless(pickers)) continue;
    yield pickers;
    if (seen.add(key).size > tries) return;
  }
}

/** Extends `path` with cheaper rosters, or failing that with as cheap ones that have fewer late, while it can. */
function* descend(trials: Trials, path: Pickers[], budget: number): Trying<void> {
  const tries = Math.max(8, Math.min(150, budget / trials.orders / 40));
  const end = trials.spent + budget;
  function* firstKept(moves: Move[], mostLate: number): Trying<Pickers | undefined> {
    for (const pickers of rostersOf(trials, path.at(-1)!, moves, tries)) {
      if (trials.spent > end) break;
      if ((yield* trials.seemsKept(pickers)) && trials.late(pickers) < mostLate) return pickers;
    }
    return undefined;
  }
  while (trials.spent <= end) {
    const moves = movesFrom(path.at(-1)!, trials);
    const saving = moves.filter(({ cost }) => cost < 0).sort(harmPerSaving);
    const level = moves.filter(({ cost }) => cost === 0).sort((a, b) => a.harm - b.harm);
    const next =
      (yield* firstKept(saving, Infinity)) ?? (yield* firstKept(level, trials.late(path.at(-1)!)));
    if (!next) return;
    path.push(next);
  }
}

/** The last roster of `path` that a full replay confirms, going back in ever longer steps. */
function* confirmed(trials: Trials, path: readonly Pickers[]): Trying<Pickers | undefined> {
  for (let back = 1; back < 2 * path.length; back *= 2) {
    const pickers = path[Math.max(0, path.length - back)];
    if (yield* trials.isKept(pickers)) return pickers;
  }
  return undefined;
}

/** Every roster below `cost` that is not hopeless, the cheapest first. Undefined if they are too many. */
function cheaperThan(trials: Trials, cost: number): Pickers[] | undefined {
  const { costs, most } = trials.menu;
  const shifts = indices(costs.length).filter((k) => most[k] > 0);
  const affordable = Math.max(300, ENUMERATION_BUDGET / trials.orders);
  const found: [Pickers, number][] = [];
  const pickers = costs.map(() => 0);
  let listed = 0;
  // Each roster is reached once, by adding pickers to shifts in the menu's order.
  function listFrom(first: number, spent: number): boolean {
    if (++listed * costs.length > 20 * MOST_LISTED || listed > MOST_LISTED) return false;
    if (spent > 0 && !trials.isHopeless(pickers)) found.push([[...pickers], spent]);
    for (let at = first; at < shifts.length; at++) {
      const k = shifts[at];
      if (pickers[k] === most[k] || !isCheaper(spent + costs[k], cost)) continue;
      pickers[k]++;
      if (found.length > affordable || !listFrom(at, spent + costs[k])) return false;
      pickers[k]--;
    }
    return true;
  }
  if (!listFrom(0, 0)) return undefined;
  return found.sort((a, b) => a[1] - b[1]).map(([roster]) => roster);
}

/** Undefined if no roster was found to keep the promise. A `hint` is a roster for much the same orders. */
export function* search(trials: Trials, hint?: Pickers): Trying<Found | undefined> {
  const { menu } = trials;
  const path = yield* firstGuesses(trials);
  if (hint && path.length > 0) {
    const help = movesFrom(hint, trials)
      .filter(({ cost, harm }) => cost > 0 && harm < 0)
      .sort((a, b) => a.harm / a.cost - b.harm / b.cost);
    // Where the hint falls short, it gets the most helpful additions, one after another.
    for (let start = hint, k = 0; isCheaper(menu.costOf(start), menu.costOf(path.at(-1)!)); k++) {
      if (yield* trials.seemsKept(start)) path.push(start);
      else if (k < Math.min(20, help.length)) {
        const more = moved(start, help[k]);
        if (more.every((count, i) => count >= 0 && count <= menu.most[i])) start = more;
      } else break;
    }
  }
  if (path.length > 0) yield* descend(trials, path, LOCAL_BUDGET);
  const roomy = guessFor(trials, LARGEST_FACTOR / 16);
  const best =
    (yield* confirmed(trials, path)) ??
    (roomy && !trials.isHopeless(roomy) ? yield* confirmed(trials, [roomy]) : undefined);

  const cheaper = cheaperThan(trials, best ? menu.costOf(best) : Infinity);
  for (const pickers of cheaper ?? []) {
    if ((yield* trials.seemsKept(pickers)) && (yield* trials.isKept(pickers))) {
      return { pickers, proved: true };
    }
  }
  return best && { pickers: best, proved: cheaper !== undefined };
}
