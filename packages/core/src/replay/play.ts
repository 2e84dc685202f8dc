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
import type { CrewChange } from "../rosters/timetable";
import { Clock } from "../simulation/clock";
import { roundOf, roundsPerGap } from "../simulation/effort";
import { isWithin } from "../simulation/on-time";
import type { Recorder } from "../simulation/recorder";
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

export interface PlaySettings {
  seed: number;
  replications?: number;
}

/** For a replay under a roster: its changes of crew, and what is told of their work. */
export interface Crewed extends Pick<Recorder, "busy" | "overtime"> {
  crew(): Iterator<CrewChange, void>;
}

/**
 * Gives a function that starts a replication. That gives another, to call with each order in turn.
 * After the last order, all work is finished.
 */
export function replayer(
  system: System,
  stream: OrderStream,
  seed: number,
): (run: number, recorder: Recorder, crew?: Iterator<CrewChange, void>) => (order: number) => void {
  const { kinds, kindOf, elapsed: clock = stream.clock, unit, classes } = stream;
  const slack = 1e-9 * Math.min(system.work, roundOf(system).mean || Infinity);
  const arrivals = kinds.map((counts, kind) => ({ counts, class: stream.classOf[kind] }));
  return (run, recorder, crew) => {
    const running = new Clock(system, separateStreams(seed, run), recorder, {
      slack,
      classes,
      crew,
    });
    return (order) => {
      // A crew's clock starts before the first order.
      if (crew) running.advanceTo(clock[order] / unit);
      else if (order > 0) running.advance((clock[order] - clock[order - 1]) / unit);
      running.arrive(arrivals[kindOf[order]]);
      if (order === kindOf.length - 1) running.advance(Infinity);
    };
  };
}

/** The replications to run, and about how many steps an order takes in each. Refuses too long a replay. */
export function planOf(
  system: System,
  stream: OrderStream,
  asked?: number,
): { replications: number; random: boolean; steps: number } {
  const { kindOf, rate = Infinity } = stream;
  const { length } = kindOf;
  const customers = meanOver(
    stream,
    totalsOf(
      stream,
      system.b.map(() => 1),
    ),
  );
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
  return { replications, random, steps: customers + switchovers + system.servers };
}

/** An order that is never finished gets the time Infinity. */
export function* play(
  system: System,
  stream: OrderStream,
  settings: PlaySettings,
  crewed?: Crewed,
): Work<Played> {
  const { length } = stream.kindOf;
  const { replications, random, steps } = planOf(system, stream, settings.replications);
  const total = length * replications;
  const [sojourn, delivery] = tabulate(2, () => new Float64Array(total).fill(Infinity));
  const start = replayer(system, stream, settings.seed);
  const recorderOf = (run: number): Recorder => ({
    served() {},
    delivered(order, finished, delivered) {
      sojourn[run * length + order] = finished;
      delivery[run * length + order] = delivered;
    },
    busy: crewed?.busy,
    overtime: crewed?.overtime,
  });
  const size = Math.ceil(PIECE / steps);
  let bring: (order: number) => void;
  yield* stage({
    name: "Replaying",
    inputs: indices(Math.ceil(total / size)),
    run(piece) {
      for (let at = piece * size, end = Math.min(total, at + size); at < end; at++) {
        const run = at / length;
        if (at % length === 0) bring = start(run, recorderOf(run), crewed?.crew());
        bring(at % length);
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
  const [first, ...others] = runsOf(played, of);
  // Where chance changed no time at all, there is nothing to doubt.
  const isFixed = others.every((times) => times.every((time, k) => time === first[k]));
  const runs = isFixed ? [first] : [first, ...others];
  const sorted = once(() => (isFixed ? first : played[of]).slice().sort());
  const isEndless = played[of].includes(Infinity);
  return new TimeEstimates({
    title: ofClass(`Replayed ${timeName(of, timeUnit).toLowerCase()}`, className),
    timeUnit,
    sizes: runs.map(({ length }) => length),
    sums: runs.map((times) => (isEndless ? 0 : sum(times))),
    squares: runs.map((times) => (isEndless ? 0 : sumOfSquares(times))),
    ...(isEndless && { infiniteFrom: 1 }),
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
