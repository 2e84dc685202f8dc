// Finite differences of a mean, for `sensitivity`. See docs/methods.md#searches.
import { constant } from "../model/durations/deterministic";
import type { Duration } from "../model/durations/duration";
import type { AnyModel } from "../model/model";
import { fullness } from "../model/stability";
import { assemble, compile, type Parts, type System } from "../model/system";
import { doubted, type Interval } from "../simulation/interval";
import { rounded } from "../text/wording";
import { finish } from "../work/work";
import { isInstability, judge, type Measured } from "./judge";
import type { Objective } from "./objective";
import { differenceOf } from "./ranking";
import type { Sampling } from "./sampling";

/** How the mean responds to one quantity, all else and the arrival rate held fixed. */
export interface Response {
  of: "service" | "switchover" | "arrivalRate";
  /** The queue's name; null for the arrival rate. */
  queue: string | null;
  /** For a switch-over from a queue with several stops, the index of its stop in the route. */
  stop?: number;
  /** The change in the mean per unit of its own. A duration is stretched, keeping its shape. */
  derivative: number;
  /** The change in the mean, in percent, for each percent that it grows. */
  elasticity: number;
  /** Both set for a simulated model. */
  derivativeInterval?: Interval;
  elasticityInterval?: Interval;
}

/** The arrival rate, the service at queue `index`, or the switch-over after stop `index`. */
export type Quantity = readonly [of: Response["of"], index: number];

/** The mean, with a quantity raised by `extra`. */
type Raised = (extra: number) => Measured;

/** `time` with its mean raised by `extra`. Only its moments and its samples are stretched. */
function lengthened(time: Duration, extra: number): Duration {
  if (time.mean === 0) return constant(extra);
  const factor = 1 + extra / time.mean;
  return {
    ...time,
    mean: time.mean * factor,
    moment: (order) => time.moment(order) * factor ** order,
    sampler(random) {
      const draw = time.sampler(random);
      return () => factor * draw();
    },
  };
}

function raise(
  { arrivalRate, service, stops }: System,
  [of, i]: Quantity,
  extra: number,
): Partial<Parts> {
  if (of === "arrivalRate") return { traffic: { arrivalRate: arrivalRate + extra } };
  if (of === "service") {
    return { service: service.map((one, n) => (n === i ? lengthened(one, extra) : one)) };
  }
  const switchover = lengthened(stops[i].switchover, extra);
  return { stops: stops.map((stop, v) => (v === i ? { ...stop, switchover } : stop)) };
}

/** The change in a quantity over which the mean bends: to saturation, or else its own scale. */
function reachOf(system: System, [of, i]: Quantity): number {
  const { load, work, cycle, lambda, b } = system;
  // Switch-overs also use up a cart's or a visit limit's capacity. An approximate fullness may exceed 1.
  const full = Math.max(load, Math.min(fullness(system), Math.max(load, 0.99)));
  const round = cycle * (1 - load);
  return {
    arrivalRate: ((1 - full) / work) * (load / full),
    service: Math.min((1 - full) / lambda[i], Math.max(b[i], work)),
    switchover: round * Math.min(1, (1 - full) / (full - load)),
  }[of];
}

/** A one-sided difference of third order, which also serves at a time of zero. */
function exactSlope(raised: Raised, mean: number, reach: number): { slope: number } {
  const step = 5e-4 * reach;
  const [one, two, three] = [1, 2, 3].map((k) => raised(k * step).value - mean);
  const slope = (18 * one - 9 * two + 2 * three) / (6 * step);
  return { slope: Math.abs(slope * reach) < 1e-10 * mean ? 0 : slope };
}

/** A central difference of paired runs, or a forward one at a time of zero. The step is long, to outweigh chance. */
function simulatedSlope(
  raised: Raised,
  base: Measured,
  level: number,
  reach: number,
): { slope: number; interval: Interval } {
  const step = 0.1 * Math.min(reach, level || Infinity);
  const above = raised(step);
  const below = level > 0 ? raised(-step) : base;
  const span = level > 0 ? 2 * step : step;
  const rise = above.value - below.value;
  // For a mean like 1/(1 − ρ), the step's relative bias is the square of the second difference over the first.
  const bend = level > 0 ? ((above.value - 2 * base.value + below.value) / rise) ** 2 || 0 : 0.1;
  const bias = Math.abs(rise) * Math.min(1, bend);
  const { low, high } = differenceOf(above, below)!;
  const interval = { low: (low - bias) / span, high: (high + bias) / span };
  return {
    slope: rise / span,
    interval: doubted(interval, above.warnings[0] ?? below.warnings[0]),
  };
}

/** Gives a function from a quantity to its response. `base` is the mean of the model as it is. */
export function responder(
  {
    model,
    objective,
    sampling,
    base,
  }: { model: AnyModel; objective: Objective; sampling: Sampling; base: Measured },
  compiled = compile(model),
): (quantity: Quantity) => Response {
  const { system } = compiled;
  const { arrivalRate, stops, names, servers } = system;
  return (quantity) => {
    const [of, i] = quantity;
    const level = { arrivalRate, service: system.b[i], switchover: system.s[i] }[of];
    const raised: Raised = (extra) => {
      const parts = { ...system, traffic: { arrivalRate }, ...raise(system, quantity, extra) };
      try {
        return finish(judge({ ...compiled, system: assemble(parts) }, objective, sampling));
      } catch (error) {
        throw isInstability(error)
          ? error.at(`With ${of} raised by ${rounded(extra, 2)}, to see how the mean responds`)
          : error;
      }
    };
    const reach = reachOf(system, quantity);
    const { slope, interval }: { slope: number; interval?: Interval } = base.sampled
      ? simulatedSlope(raised, base, level, reach)
      : exactSlope(raised, base.value, reach);
    // The system's arrival rate is that at one server.
    const derivativeOf = (value: number): number =>
      of === "arrivalRate" ? value / servers : value;
    const elasticityOf = (value: number): number => (value * level) / base.value || 0;
    const mapped = (map: typeof derivativeOf): Interval => ({
      ...interval,
      low: map(interval!.low),
      high: map(interval!.high),
    });
    const queue = of === "switchover" ? stops[i].queue : i;
    const recurs = of === "switchover" && stops.some((stop, v) => v !== i && stop.queue === queue);
    return {
      of,
      queue: names[queue] ?? null,
      ...(recurs && { stop: i }),
      derivative: derivativeOf(slope),
      elasticity: elasticityOf(slope),
      ...(interval && {
        derivativeInterval: mapped(derivativeOf),
        elasticityInterval: mapped(elasticityOf),
      }),
    };
  };
}
