// The search for the cheapest roster that keeps a promise. See docs/methods.md#the-cheapest-roster.
import { limits } from "../input/limits";
import { indices, sum } from "../numerics/arrays";
import { totalsOf } from "../replay/order-stream";
import type { Trying } from "../work/work";
import { isCheaper, type Pickers } from "./menu";
import { harmPerSaving, helpPerCost, type Move, moved, movesFrom, together } from "./moves";
import type { Trials } from "./trials";

export interface Found {
  pickers: Pickers;
  /** Whether every cheaper roster was tried, or ruled out without a replay. */
  proved: boolean;
}

/** The orders that the local search may replay, and then those that enumeration may need. */
export const [LOCAL_BUDGET, ENUMERATION_BUDGET] = [3.2e6, 3e7];
/** Enumeration lists at most this many rosters. */
const MOST_LISTED = 200_000;
/** Of each kind of move, the most promising are tried first, and more only if those all fail. */
const [FEWEST_TRIES, MOST_TRIES] = [5, 160];
/** A roster that falls short is given up after this many steps of additions. */
const MOST_ADDITIONS = 15;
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

/** The cheapest such guess that seems to keep the promise, by bisection on that factor. */
function* firstGuess(trials: Trials): Trying<Pickers | undefined> {
  let kept: Pickers | undefined;
  let low = 0;
  let high = Infinity;
  for (let factor = 1; factor <= LARGEST_FACTOR && high - low > 0.04 * Math.max(low, 0.3);) {
    const pickers = guessFor(trials, factor);
    if (pickers && (yield* trials.seemsKept(pickers))) {
      kept = pickers;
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

/** Moves to a cheaper roster, or failing that to one as cheap with fewer late, while it can. */
function* descend(trials: Trials, start: Pickers, budget: number): Trying<Pickers> {
  let tries = FEWEST_TRIES;
  const end = trials.spent + budget;
  let best = start;
  function* firstKept(moves: Move[], mostLate = Infinity): Trying<Pickers | undefined> {
    for (const pickers of rostersOf(trials, best, moves, tries)) {
      if (trials.spent > end) break;
      if ((yield* trials.seemsKept(pickers)) && trials.late(pickers) < mostLate) return pickers;
    }
    return undefined;
  }
  // A large roster takes several moves at once: more after a success, and fewer after a failure.
  let stride = Math.ceil(sum(start) / 8);
  while (trials.spent <= end) {
    const moves = movesFrom(best, trials);
    const saving = moves.filter(({ cost }) => cost < 0).sort(harmPerSaving);
    const level = moves.filter(({ cost }) => cost === 0).sort((a, b) => a.harm - b.harm);
    let next: Pickers | undefined;
    while (stride > 1 && !(next = yield* firstKept([together(saving, stride)]))) stride >>= 1;
    if (next) stride++;
    next ??= (yield* firstKept(saving)) ?? (yield* firstKept(level, trials.late(best)));
    if (!next && tries >= MOST_TRIES) break;
    tries = next ? FEWEST_TRIES : 2 * tries;
    best = next ?? best;
  }
  return best;
}

/** Adds what seems to help most, in ever larger steps, until `isKept` holds. */
function* ascend(
  trials: Trials,
  start: Pickers,
  isKept: (pickers: Pickers) => Trying<boolean>,
): Trying<Pickers | undefined> {
  let pickers = start;
  for (let step = 0; step < MOST_ADDITIONS; step++) {
    if (yield* isKept(pickers)) return pickers;
    const helping = movesFrom(pickers, trials).filter(({ cost, harm }) => cost > 0 && harm < 0);
    if (helping.length === 0) break;
    pickers = moved(pickers, together(helping.sort(helpPerCost), Math.ceil(1.4 ** step)));
  }
  return undefined;
}

/** Every roster below `cost` that is not hopeless, the cheapest first. Undefined if they are too many. */
function cheaperThan(trials: Trials, cost: number): Pickers[] | undefined {
  const { costs, most } = trials.menu;
  const shifts = indices(costs.length).filter((k) => most[k] > 0);
  const pickers = costs.map(() => 0);
  // Each roster is reached once, by adding pickers to shifts in the menu's order.
  function visitAll(first: number, spent: number, visit: (spent: number) => boolean): boolean {
    if (spent > 0 && !visit(spent)) return false;
    for (let at = first; at < shifts.length; at++) {
      const k = shifts[at];
      if (pickers[k] === most[k] || !isCheaper(spent + costs[k], cost)) continue;
      pickers[k]++;
      if (!visitAll(at, spent + costs[k], visit)) return false;
      pickers[k]--;
    }
    return true;
  }
  let listed = 0;
  if (!visitAll(0, 0, () => ++listed <= MOST_LISTED && sum(pickers) <= limits.servers)) {
    return undefined;
  }
  const affordable = Math.max(300, ENUMERATION_BUDGET / trials.orders);
  const found: [Pickers, number][] = [];
  const keep = (spent: number): boolean =>
    trials.isHopeless(pickers) || found.push([[...pickers], spent]) <= affordable;
  if (!visitAll(0, 0, keep)) return undefined;
  return found.sort((a, b) => a[1] - b[1]).map(([roster]) => roster);
}

/** Undefined if no roster was found to keep the promise. A `hint` is a roster for much the same orders. */
export function* search(trials: Trials, hint?: Pickers): Trying<Found | undefined> {
  const { menu } = trials;
  const seemsKept = (pickers: Pickers): Trying<boolean> => trials.seemsKept(pickers);
  function* isKept(pickers: Pickers): Trying<boolean> {
    return (yield* trials.seemsKept(pickers)) && (yield* trials.isKept(pickers));
  }
  const start = (hint && (yield* ascend(trials, hint, seemsKept))) ?? (yield* firstGuess(trials));
  const lowest = start && (yield* descend(trials, start, LOCAL_BUDGET));
  let best = lowest && (yield* ascend(trials, lowest, isKept));
  if (best && best !== lowest) {
    // The full replay has corrected the quick verdicts, and the additions may have gone too far.
    const again = yield* descend(trials, best, LOCAL_BUDGET / 4);
    if (yield* isKept(again)) best = again;
  }

  const cheaper = cheaperThan(trials, best ? menu.costOf(best) : Infinity);
  for (const pickers of cheaper ?? []) {
    if (yield* isKept(pickers)) return { pickers, proved: true };
  }
  return best && { pickers: best, proved: cheaper !== undefined };
}
