import { InputError, problem, reject } from "../input/errors";
import { enforce, limits } from "../input/limits";
import { largest, sum, wrap } from "../numerics/arrays";
import { counted, listOf, quote, rounded } from "../text/wording";
import { cyclesPerRound, isLimited, type PlannedStop } from "./route";
import { rateText, type TimeUnit } from "../text/units";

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
  rho: readonly number[];
  limit: readonly number[];
  /** Whether batches reach each server as a Poisson stream. */
  poisson: boolean;
}

/** The load is below 1, but a visit limit or the cart cannot keep up with it. */
export class Overloaded extends InputError {
  constructor(field: string, complaint: string) {
    super([problem(field, complaint)]);
  }
}

export function checkLoad(load: number, work: number, servers: number, unit?: TimeUnit): void {
  if (work < 1 / limits.time) {
    reject(
      "queues[].service",
      `gives a batch ${rounded(work)} of work. Give a used queue a longer time.`,
    );
  }
  if (load >= 1) {
    const each = servers > 1 ? ` at each of ${servers} servers` : "";
    const said = (rate: number, digits: number): string =>
      rounded(rate, digits) + (unit ? ` (${rateText(rate, unit)})` : "");
    reject(
      "arrivalRate",
      `is ${said((servers * load) / work, 12)}, which makes the load ${rounded(load)}${each}, so queues grow without end. ` +
        `Use an arrival rate below ${said(servers / work, 6)}, or shorter service times, or ${Math.floor(servers * load) + 1} servers.`,
    );
  }
  enforce("load", "load", load, "Use a lower load.");
  if (load < 1 / limits.time) reject("load", `is ${rounded(load)}. Use at least 1e-18.`);
}

export function checkQueuesAreVisited({ names, limit, lambda }: StabilityInput): void {
  const missed = names.filter((_, i) => limit[i] === 0 && lambda[i] > 0);
  if (missed.length === 0) return;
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

/** The utilisation of the tightest constraint: the load, a visit limit or the cart. 1 is full. */
export function fullness(system: StabilityInput): number {
  const { lambda, limit, arrivalRate, cart, stops } = system;
  return Math.max(
    largest(lambda.map((rate, i) => shareUsed(system, rate, limit[i]))),
    shareUsed(system, arrivalRate, cart * dropOffs(stops)),
  );
}

/** What a decrementing visit serves on average is known for Poisson arrivals alone. */
function hasKnownLimit({ stops, poisson }: StabilityInput, queue: number): boolean {
  const known = ["k-limited", ...(poisson ? ["decrementing"] : [])];
  return !stops.some(
    (one) => one.queue === queue && isLimited(one) && !known.includes(one.discipline),
  );
}

/** A queue is stable only if fewer customers reach it in a mean cycle than a cycle can serve. */
function checkVisitLimits(system: StabilityInput): void {
  const { limit, lambda, cycle, load, names, stops } = system;
  limit.forEach((served, i) => {
    const arrivals = lambda[i] * cycle;
    if (arrivals < served || served === 0 || !hasKnownLimit(system, i)) return;
    const k = stops.find(({ queue, limit }) => queue === i && limit < Infinity)?.limit;
    const reach = `${rounded(arrivals, 4)} customers reach ${quote(names[i])} in a mean cycle`;
    if (k === undefined) {
      throw new Overloaded(
        "discipline",
        `is "decrementing", which serves ${rounded(served, 4)} a cycle, but ${reach}, so it grows without end. ` +
          "Use a lower load, shorter switch-overs or another discipline.",
      );
    }
    const highest = load / shareUsed(system, lambda[i], served);
    const enough = Math.floor((arrivals * k) / served) + 1;
    throw new Overloaded(
      `queues[${i}].limit`,
      `is ${k}, but ${reach}, so it grows without end. ` +
        `Use a limit of ${enough} or more, or a load below ${rounded(highest, 4)}.`,
    );
  });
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
  checkVisitLimits(system);
  checkCart(system);
}

/** Whether a system that passed `checkCapacity` is provably stable. If not, simulate to tell. */
export function isSurelyStable(system: StabilityInput): boolean {
  const { stops, cart, lambda, cycle, arrivalRate } = system;
  if (cart === Infinity) {
    // Every other limited visit to a queue that is not empty serves one at least.
    const fewest = (i: number): number =>
      sum(
        stops
          .filter(({ queue }) => queue === i)
          .map((stop) => (isLimited(stop) && stop.limit === Infinity ? 1 : stop.limit)),
      );
    return lambda.every((rate, i) => hasKnownLimit(system, i) || rate * cycle < fewest(i));
  }
  if (stops.some(isLimited)) return false;
  // A full cart is emptied in one cycle if no gate closes before the one drop-off.
  const first = stops.findIndex(({ dropOff }) => dropOff) + 1;
  const inOneCycle =
    dropOffs(stops) === 1 && stops.every(({ lead }, v) => lead <= wrap(v - first, stops.length));
  return inOneCycle || arrivalRate * cycle * (cyclesPerRound(stops) + 2) < cart;
}
