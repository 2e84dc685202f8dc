import { InputError, problem, reject } from "../input/errors";
import { enforce, limits } from "../input/limits";
import { indices, largest, wrap } from "../numerics/arrays";
import { counted, listOf, quote, rounded } from "../text/wording";
import type { ClassedBatches } from "./batches";
import type { Duration } from "./durations/duration";
import type { Routing, ServiceOrder } from "./model";
import { VISIT_RULES } from "./policies";
import type { CustomPolicy } from "./policies/policy";
import { checkReach } from "./policies/random-routing";
import { exactly, type PerVisit } from "./policies/visit-rule";
import { cyclesPerRound, isLimited, type PlannedStop, type Slot, slotsOf } from "./route";
import { rateText, type Timed } from "../text/units";

/** What stability depends on. Rates and loads are those of one server. */
interface StabilityInput {
  names: readonly string[];
  stops: readonly PlannedStop[];
  servers: number;
  cart: number;
  /** Where the load is given, it is that of each server, so more servers bring more traffic. */
  traffic: { load?: number };
  load: number;
  arrivalRate: number;
  work: number;
  cycle: number;
  lambda: readonly number[];
  service: readonly Duration[];
  batches: ClassedBatches;
  priorities: readonly string[];
  serviceOrder: readonly ServiceOrder[];
  routing: Routing;
  policy: CustomPolicy | undefined;
  /** Whether batches reach each server as a Poisson stream. */
  poisson: boolean;
}

/** The load is below 1, but a visit limit or the cart cannot keep up with it. */
export class Overloaded extends InputError {
  constructor(field: string, complaint: string) {
    super([problem(field, complaint)]);
  }
}

export function checkLoad(load: number, work: number, servers: number, timed: Timed): void {
  if (work < 1 / limits.time) {
    reject(
      "queues[].service",
      `gives a batch ${rounded(work)} of work. Give a used queue a longer time.`,
    );
  }
  if (load >= 1) {
    const each = servers > 1 ? ` at each of ${servers} servers` : "";
    const said = (rate: number, digits: number): string =>
      rounded(rate, digits) + (timed.timeUnit ? ` (${rateText(rate, timed)})` : "");
    reject(
      "arrivalRate",
      `is ${said((servers * load) / work, 12)}, which makes the load ${rounded(load)}${each}, so queues grow without end. ` +
        `Use an arrival rate below ${said(servers / work, 6)}, or shorter service times, or ${Math.floor(servers * load) + 1} servers.`,
    );
  }
  enforce("load", "load", load, "Use a lower load.");
  if (load < 1 / limits.time) reject("load", `is ${rounded(load)}. Use at least 1e-18.`);
}

export function checkQueuesAreVisited(system: StabilityInput): void {
  const { names, lambda, stops, routing } = system;
  const visited = names.map(() => false);
  for (const { slots } of stops) for (const { queue } of slots) visited[queue] = true;
  const missed = names.filter((_, i) => !visited[i] && lambda[i] > 0);
  if (missed.length === 0) {
    if (typeof routing !== "string") {
      checkReach(
        routing,
        system,
        indices(names.length).filter((i) => lambda[i] > 0),
      );
    }
    return;
  }
  const remedy =
    "Add a stop there, or take the queue out of the batches (a size without a spread uses every queue).";
  reject(
    "route",
    `has no stop at ${listOf(missed.map(quote), "or", 5)}, where batches bring customers. ${remedy}`,
  );
}

const dropOffs = (stops: readonly PlannedStop[]): number =>
  stops.filter(({ dropOff }) => dropOff).length;

/** ρ + rate·Σs/most: the utilisation if a cycle handles `most` of the arrivals at `rate`. */
function shareUsed({ load, cycle }: StabilityInput, rate: number, most: number): number {
  return load + (rate * cycle * (1 - load)) / (most || 1);
}

/** A queue, or one class at it, whose stops all limit the mean number that they serve. */
interface Bottleneck extends PerVisit {
  /** The first of its slots. */
  slot: Slot;
  /** Its customers per unit of time. */
  rate: number;
}

function bottlenecksOf(system: StabilityInput): Bottleneck[] {
  const {
    stops,
    priorities,
    batches,
    arrivalRate,
    lambda,
    service,
    poisson,
    serviceOrder,
    policy,
  } = system;
  if (!stops.some(({ slots }) => slots.some(isLimited))) return [];
  const found = new Map<string, Bottleneck>();
  for (const { slots } of stops) {
    for (const slot of slots) {
      const { queue, rank, discipline } = slot;
      const own = batches.classes.find(({ name }) => name === priorities[rank]);
      const rate =
        priorities.length === 0
          ? lambda[queue]
          : own
            ? arrivalRate * own.share * own.batches().meanCount[queue]
            : 0;
      const setting = {
        service: service[queue],
        load: rate * service[queue].mean,
        poisson,
        alone: slots.length === 1,
        blind: serviceOrder[queue] !== "shortest-first" && !policy?.next,
      };
      const visit = VISIT_RULES[discipline]?.perVisit(slot, setting) ?? exactly(Infinity);
      const line = found.get(`${queue} ${rank}`) ?? { slot, rate, ...exactly(0) };
      for (const key of ["fewest", "usual", "most"] as const) line[key] += visit[key];
      found.set(`${queue} ${rank}`, line);
    }
  }
  return [...found.values()]
    .filter(({ fewest, rate }) => fewest < Infinity && rate > 0)
    .sort((a, b) => a.slot.queue - b.slot.queue);
}

/** Whether every cycle takes each switch-over once, which the conditions on limits and carts assume. */
const keepsRoute = ({ routing, policy }: StabilityInput): boolean =>
  routing === "fixed" && !policy?.route;

/** The utilisation of the tightest constraint: the load, a visit limit or the cart. 1 is full. */
export function fullness(system: StabilityInput): number {
  const { arrivalRate, cart, stops } = system;
  return Math.max(
    largest(bottlenecksOf(system).map(({ rate, usual }) => shareUsed(system, rate, usual))),
    shareUsed(system, arrivalRate, cart * dropOffs(stops)),
  );
}

/** A queue is stable only if fewer customers reach it in a mean cycle than a cycle can serve. */
function checkVisitLimits(system: StabilityInput): void {
  const { cycle, load, names, priorities } = system;
  for (const { slot, rate, fewest, usual, most } of bottlenecksOf(system)) {
    const arrivals = rate * cycle;
    if (arrivals < most) continue;
    const { queue, rank, discipline, limit } = slot;
    const who =
      priorities.length > 0 ? `customers of class ${quote(priorities[rank])}` : "customers";
    const reach = `${rounded(arrivals, 4)} ${who} reach ${quote(names[queue])} in a mean cycle, so it grows without end.`;
    const lower = `a load below ${rounded(load / shareUsed(system, rate, fewest || usual), 4)}`;
    if (discipline === "k-limited") {
      const enough = Math.floor((arrivals * limit!) / most) + 1;
      throw new Overloaded(
        `queues[${queue}].limit`,
        `is ${limit}, but ${reach} Use a limit of ${enough} or more, or ${lower}.`,
      );
    }
    const key = VISIT_RULES[discipline]!.parameter?.key;
    throw new Overloaded(
      "discipline",
      `is ${quote(discipline)}, which serves ${fewest < most ? "at most " : ""}${rounded(most, 4)} a cycle, but ${reach} ` +
        (key
          ? `Use a higher ${key}, or ${lower}.`
          : "Use a lower load, shorter switch-overs or another discipline."),
    );
  }
}

/** A cycle delivers at most one full cart per drop-off. */
function checkCart(system: StabilityInput): void {
  const { cart, stops, arrivalRate, cycle, load } = system;
  const arrivals = arrivalRate * cycle;
  const drops = dropOffs(stops);
  if (arrivals < cart * drops) return;
  const highest = load / shareUsed(system, arrivalRate, cart * drops);
  throw new Overloaded(
    "cart",
    `is ${cart}, but ${rounded(arrivals, 4)} batches reach a server in a mean cycle, which delivers ${counted(cart * drops, "batch", "batches")} at most, so the backlog grows without end. ` +
      `Use a cart of ${Math.floor(arrivals / drops) + 1} or more, ${system.traffic.load === undefined ? "more servers, " : ""}or a load below ${rounded(highest, 4)}.`,
  );
}

/** Throws `Overloaded` if a visit limit or the cart makes the system unstable. */
export function checkCapacity(system: StabilityInput): void {
  if (!keepsRoute(system)) return;
  checkVisitLimits(system);
  checkCart(system);
}

/** Whether a system that passed `checkCapacity` is provably stable. If not, simulate to tell. */
export function isSurelyStable(system: StabilityInput): boolean {
  const { stops, cart, cycle, arrivalRate, policy } = system;
  if (policy?.leave || policy?.route) return false;
  if (cart === Infinity) {
    return keepsRoute(system)
      ? bottlenecksOf(system).every(({ rate, fewest }) => rate * cycle < fewest)
      : !slotsOf(stops).some(isLimited);
  }
  if (!keepsRoute(system) || slotsOf(stops).some(isLimited)) return false;
  // A full cart is emptied in one cycle if no gate closes before the one drop-off.
  const first = stops.findIndex(({ dropOff }) => dropOff) + 1;
  const inOneCycle =
    dropOffs(stops) === 1 &&
    stops.every(({ slots }, v) => slots.every(({ lead }) => lead <= wrap(v - first, stops.length)));
  return inOneCycle || arrivalRate * cycle * (cyclesPerRound(stops) + 2) < cart;
}
