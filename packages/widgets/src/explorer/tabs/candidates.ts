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
  slotsLabel,
  withDiscipline,
  without,
  withServiceTimes,
  withSwitchoverTimes,
} from "@sojourn/core/internal";
import { compact } from "../edits";
import { termsOf } from "../terms";
import type { Proposal } from "../compute/jobs";
import type { Task } from "../compute/memo";
import type { TabContext } from "./context";

export interface Candidate extends Proposal {
  model: AnyModel;
  id: string;
  change: string;
  detail?: string;
  /** Set if a search found it. */
  search?: Optimization<AnyModel>;
}

/** The evaluations allowed for each search, which take a second or two. */
const EVALUATIONS = 1500;

/** The candidates that need no search. */
export function simpleCandidates({ compiled, roster }: TabContext, model: AnyModel): Candidate[] {
  const terms = termsOf(model);
  const { servers, dispatch, cart, cycle } = compiled.system;
  const candidates: Candidate[] = [];
  const add = (id: string, change: string, changed: AnyModel): void =>
    void candidates.push({ id, change, model: changed });
  const shorter = (time: string): string => `Make every ${time.toLowerCase()} 10% shorter`;

  if (!roster) add("server", `Add a ${terms.server}`, { ...model, servers: servers + 1 });
  for (const one of EXACT_DISCIPLINES.filter((other) => other !== policyOf(compiled.system))) {
    add(one, `Use the ${POLICY_LABELS[one].toLowerCase()} discipline`, withDiscipline(model, one));
  }
  add("service", shorter(terms.service), withServiceTimes(model, 0.9));
  if (cycle > 0) add("switchover", shorter(terms.switchover), withSwitchoverTimes(model, 0.9));
  if (cart < Infinity) {
    const larger = Math.ceil(1.25 * cart);
    add("cart", `Enlarge the cart to ${larger}`, { ...model, cart: larger });
  }
  if (servers > 1 && dispatch !== "least-work" && dispatch !== "pool") {
    const change = `Give each ${terms.order} to the ${terms.server} with the least work`;
    add("dispatch", change, { ...model, dispatch: "least-work" });
  }
  return candidates;
}

/** Removes the cart, arrivals and dispatch for an exact search. Undefined if still not exact. */
export function relaxed(model: AnyModel): AnyModel | undefined {
  const plain = without(model, "cart", "arrivals", "dispatch");
  return isExact(compile(plain).system) ? plain : undefined;
}

const restored = (found: AnyModel, { cart, arrivals, dispatch }: AnyModel): AnyModel =>
  compact({ ...found, cart, arrivals, dispatch });

/** Searches by the mean, as the other searches do. */
export function* movesCandidate(ctx: TabContext, model: AnyModel): Task<Candidate> {
  const { orders, memo } = ctx;
  const { of, maxMoves } = ctx.options;
  const options = { over: "allocation" as const, of, maxMoves };
  const search = yield* memo.get(
    "Choosing products to move",
    [relaxed(model), ctx.file, options],
    () => optimizeWork(relaxed(model)!, { ...options, products: orders!.products }),
  );
  const { moves, heldOut } = search.allocation!;
  return {
    id: "moves",
    change: `Move ${counted(moves.length, "product")}`,
    detail: heldOut
      ? `${formatPercent(1 - heldOut.after / heldOut.before)} of the mean, on orders that the search did not see`
      : undefined,
    model: moves.length > 0 ? restored(search.model, model) : model,
    moves,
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
  const { stops, names, priorities } = compile(search.model).system;
  const visited = stops.map(({ queue }) => names[queue]);
  const gated = stops.filter(({ slots }) =>
    slots.some(({ discipline }) => discipline !== "exhaustive"),
  );
  const gates = gated.map(
    (stop) => `${names[stop.queue]} (${slotsLabel(stop.slots, { priorities }).toLowerCase()})`,
  );
  return {
    id: over,
    change: over === "gates" ? "Set the gates stop by stop" : "Visit the queues in another order",
    detail:
      over === "gates"
        ? `${listOf(gates, "and", 4)}${gated.length < stops.length ? "; the rest exhaustive" : ""}`
        : listOf(visited, "and", 14),
    // A single discipline for every stop is already among the simple candidates.
    model:
      search.after < search.before && (over === "order" || policyOf({ stops }) === "mixed")
        ? restored(search.model, model)
        : model,
    search,
  };
}
