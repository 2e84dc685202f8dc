import { enforce } from "../input/limits";
import { type BatchTime, ofClass, timeName } from "../input/measure";
import { createDuration } from "../model/durations";
import { VISIT_RULES } from "../model/policies";
import { slotsOf } from "../model/route";
import { isConstant } from "../model/durations/duration";
import { withLoad } from "../model/edit";
import { whyInfinite } from "../model/heavy-tails";
import type { AnyModel } from "../model/model";
import { type Compiled, type Draft, revise, type System } from "../model/system";
import { indices, once, sum, tabulate } from "../numerics/arrays";
import { Clock } from "../simulation/clock";
import { roundOf, roundsPerGap } from "../simulation/effort";
import { separateStreams } from "../simulation/random";
import { enforceServers } from "../simulation/run";
import { TimeEstimates } from "../simulation/time-estimates";
import { stage, type Work } from "../work/work";
import { meanOver, type OrderStream, totalsOf } from "./order-stream";
import { type TimeUnit } from "../text/units";

/** Every order's times: replication after replication, each in order of arrival. */
export interface Played extends Record<BatchTime, Float64Array> {
  replications: number;
  /** Whether another seed would give other times. */
  random: boolean;
  /** Set if a duration has no finite variance: which. */
  heavy?: string;
}

/** The steps in a piece of work, and in all the replications by default. */
const [PIECE, BUDGET] = [50_000, 4e6];
const [FEWEST_REPLICATIONS, MOST_REPLICATIONS] = [3, 100];

/** Compiles `model` at a negligible load. A replay brings its own traffic, which may overload it. */
export function withoutTraffic(draft: Draft, model: AnyModel): Compiled {
  return revise(draft, withLoad(model, 1e-15));
}

function isRandom(system: System): boolean {
  const { service, stops, s, servers, dispatch, policy, routing, travel, serviceOrder } = system;
  const tosses = slotsOf(stops).some(
    ({ discipline }) => VISIT_RULES[discipline]?.parameter?.key === "chance",
  );
  const travels =
    routing !== "fixed" && travel?.flat().some((time) => !isConstant(createDuration(time)));
  if (
    policy ||
    tosses ||
    travels ||
    typeof routing !== "string" ||
    serviceOrder.includes("random")
  ) {
    return true;
  }
  const times = [...service, ...stops.map(({ switchover }) => switchover)];
  // With no switch-over at all, chance decides where an idle server is found.
  const roams = sum(s) === 0 && stops.length > 1;
  return !times.every(isConstant) || roams || (servers > 1 && dispatch === "random");
}

export function* play(
  system: System,
  stream: OrderStream,
  { seed, replications: asked }: { seed: number; replications?: number },
): Work<Played> {
  const { kinds, kindOf, elapsed: clock = stream.clock, unit, rate = Infinity } = stream;
  const { length } = kindOf;
  const customers = meanOver(
    stream,
    totalsOf(
      stream,
      system.b.map(() => 1),
    ),
  );
  const round = roundOf(system);
  const cycles = roundsPerGap(system, rate / system.servers);
  const switchovers = system.stops.length * cycles;
  const random = isRandom(system);
  const fitting = Math.floor(BUDGET / (length * (1 + customers)));
  const replications = random
    ? (asked ??
      Math.max(length > 5e6 ? 2 : FEWEST_REPLICATIONS, Math.min(MOST_REPLICATIONS, fitting)))
    : 1;
  const total = length * replications;
  enforceServers(system);
  enforce("replayedOrders", "orders × replications", total, "Use fewer replications.");
  enforce(
    "simulatedCustomers",
    "The number of customers to replay",
    total * customers,
    "Use fewer replications.",
  );
  enforce(
    "simulatedSwitchovers",
    "The number of switch-overs to replay",
    total * switchovers,
    "Use less variable switch-overs.",
  );

  const [sojourn, delivery] = [new Float64Array(total), new Float64Array(total)];
  const slack = 1e-9 * Math.min(system.work, round.mean || Infinity);
  const clockFor = (run: number): Clock =>
    new Clock(
      system,
      separateStreams(seed, run),
      {
        served() {},
        delivered(order, finished, delivered) {
          sojourn[run * length + order] = finished;
          delivery[run * length + order] = delivered;
        },
      },
      { slack, classes: stream.classes },
    );
  const size = Math.ceil(PIECE / (customers + switchovers + system.servers));
  const arrivals = kinds.map((counts, kind) => ({ counts, class: stream.classOf[kind] }));
  let running: Clock;
  yield* stage({
    name: "Replaying",
    inputs: indices(Math.ceil(total / size)),
    run(piece) {
      for (let at = piece * size, end = Math.min(total, at + size); at < end; at++) {
        const order = at % length;
        if (order === 0) running = clockFor(at / length);
        else running.advance((clock[order] - clock[order - 1]) / unit);
        running.arrive(arrivals[kindOf[order]]);
        if (order === length - 1) running.advance(Infinity);
      }
    },
  });
  const heavy = whyInfinite(system, { kind: "cycle" }, 2);
  return { sojourn, delivery, replications, random, heavy };
}

/** The orders' times in each replication. */
export function runsOf(played: Played, of: BatchTime): Float64Array[] {
  const length = played[of].length / played.replications;
  return tabulate(played.replications, (run) =>
    played[of].subarray(run * length, (run + 1) * length),
  );
}

/** The times of the orders of one class alone. */
export function playedIn(
  played: Played,
  { kindOf, classOf }: OrderStream,
  classIndex: number,
): Played {
  const isOwn = (_: number, at: number): boolean =>
    classOf[kindOf[at % kindOf.length]] === classIndex;
  return {
    ...played,
    sojourn: played.sojourn.filter(isOwn),
    delivery: played.delivery.filter(isOwn),
  };
}

/** A time that equals a target counts as within it, whatever rounding did. */
export const isWithin = (time: number, target: number): boolean => time <= target * (1 + 1e-10);

function countWithin(times: Float64Array, target: number): number {
  let count = 0;
  for (let k = 0; k < times.length; k++) count += Number(isWithin(times[k], target));
  return count;
}

function sumOfSquares(times: Float64Array): number {
  let total = 0;
  for (let k = 0; k < times.length; k++) total += times[k] * times[k];
  return total;
}

export function doubtAboutReplay({ random, replications, heavy }: Played): string | undefined {
  if (heavy) return `Intervals may be too narrow however many the replications, since ${heavy}.`;
  if (!random || replications > 1) return undefined;
  return "One replication of random times gives no interval. Use more replications.";
}

export function replayedTime(
  played: Played,
  of: BatchTime,
  timeUnit?: TimeUnit,
  className?: string,
): TimeEstimates {
  const runs = runsOf(played, of);
  const sorted = once(() => played[of].slice().sort());
  return new TimeEstimates({
    title: ofClass(`Replayed ${timeName(of, timeUnit).toLowerCase()}`, className),
    timeUnit,
    sizes: runs.map(({ length }) => length),
    sums: runs.map(sum),
    squares: runs.map(sumOfSquares),
    countsUpTo: (target) => runs.map((times) => countWithin(times, target)),
    valueAt: (count) =>
      sorted()[Math.min(sorted().length, Math.max(1, Math.ceil(count - 1e-9))) - 1],
    blur: 0,
    fewestBeyond: 0,
    fewestForVariance: 0,
    doubt: doubtAboutReplay(played),
    more: "Use more replications.",
  });
}
