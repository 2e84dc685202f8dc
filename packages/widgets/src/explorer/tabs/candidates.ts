// The changes that the Decide tab tries. Each keeps the arrival rate.
import type { AnyModel, Optimization } from "@sojourn/core";
import {
  compile,
  counted,
  EXACT_DISCIPLINES,
  formatPercent,
  isExact,
  listOf,
  optimizeWork,
  POLICY_LABELS,
  policyOf,
  stopLabel,
  withDiscipline,
  without,
} from "@sojourn/core/internal";
import { compact } from "../edits";
import { withServiceTimes, withSwitchoverTimes } from "../scaling";
import { termsOf } from "../terms";
import type { Proposal } from "../compute/jobs";
import type { Task } from "../compute/memo";
import type { TabContext } from "./context";

export interface Candidate extends Proposal {
  id: string;
  change: string;
  detail?: string;
  /** Set if a search found it. */
  search?: Optimization<AnyModel>;
}

/** The evaluations allowed for each search, which take a second or two. */
const EVALUATIONS = 1500;

/** The candidates that need no search. */
export function simpleCandidates(
  { compiled: { system } }: TabContext,
  model: AnyModel,
): Candidate[] {
  const terms = termsOf(model.timeUnit);
  const { servers, dispatch, cart } = system;
  const candidate = (id: string, change: string, changed: AnyModel, applies = true): Candidate[] =>
    applies ? [{ id, change, model: changed }] : [];
  return [
    ...candidate("server", `Add a ${terms.server}`, { ...model, servers: servers + 1 }),
    ...EXACT_DISCIPLINES.flatMap((one) =>
      candidate(
        one,
        `Use the ${POLICY_LABELS[one].toLowerCase()} discipline`,
        withDiscipline(model, one),
        one !== policyOf(system),
      ),
    ),
    ...candidate(
      "service",
      `Make every ${terms.service.toLowerCase()} 10% shorter`,
      withServiceTimes(model, 0.9),
    ),
    ...candidate(
      "switchover",
      `Make every ${terms.switchover.toLowerCase()} 10% shorter`,
      withSwitchoverTimes(model, 0.9),
      system.cycle > 0,
    ),
    ...candidate(
      "cart",
      `Enlarge the cart to ${Math.ceil(1.25 * cart)}`,
      { ...model, cart: Math.ceil(1.25 * cart) },
      cart < Infinity,
    ),
    ...candidate(
      "dispatch",
      `Give each ${terms.order} to the ${terms.server} with the least work`,
      { ...model, dispatch: "least-work" },
      servers > 1 && dispatch !== "least-work",
    ),
  ];
}

/** Removes the cart, arrivals and dispatch for an exact search. Undefined if still not exact. */
export function relaxed(model: AnyModel): AnyModel | undefined {
  const plain = without(model, "cart", "arrivals", "dispatch");
  return isExact(compile(plain).system) ? plain : undefined;
}

const restored = (found: AnyModel, { cart, arrivals, dispatch }: AnyModel): AnyModel =>
  compact({ ...found, cart, arrivals, dispatch });

export function* movesCandidate(
  ctx: TabContext,
  model: AnyModel,
  quantile: number,
): Task<Candidate> {
  const { orders, memo } = ctx;
  const { of, maxMoves } = ctx.options;
  const options = { over: "allocation" as const, measure: { quantile }, of, maxMoves };
  const search = yield* memo.get("Choosing products to move", [relaxed(model), options], () =>
    optimizeWork(relaxed(model)!, { ...options, products: orders!.products }),
  );
  const { moves, heldOut, locations } = search.allocation!;
  return {
    id: "moves",
    change: `Move ${counted(moves.length, "product")}`,
    detail: heldOut
      ? `${formatPercent(1 - heldOut.after / heldOut.before)} on orders that the search did not see`
      : undefined,
    model: moves.length > 0 ? restored(search.model, model) : model,
    locations,
    search,
  };
}

/** Searches by the mean, which is far quicker. The caller judges the result by the percentile. */
export function* searchCandidate(
  { options: { of }, memo }: TabContext,
  model: AnyModel,
  over: "gates" | "order",
): Task<Candidate> {
  const options = { over, of, evaluations: EVALUATIONS };
  const label = over === "gates" ? "Trying gates" : "Trying visiting orders";
  const search = yield* memo.get(label, [relaxed(model), options], () =>
    optimizeWork(relaxed(model)!, options),
  );
  const { stops, names } = compile(search.model).system;
  const gated = stops.filter(({ discipline }) => discipline !== "exhaustive");
  const gates = gated.map((stop) => `${names[stop.queue]} (${stopLabel(stop).toLowerCase()})`);
  return {
    id: over,
    change: over === "gates" ? "Set the gates stop by stop" : "Visit the queues in another order",
    detail:
      over === "gates"
        ? `${listOf(gates, "and", 4)}${gated.length < stops.length ? "; the rest exhaustive" : ""}`
        : listOf(
            stops.map(({ queue }) => names[queue]),
            "and",
            14,
          ),
    // A single discipline for every stop is already among the simple candidates.
    model:
      search.after < search.before && (over === "order" || policyOf({ stops }) === "mixed")
        ? restored(search.model, model)
        : model,
    search,
  };
}
