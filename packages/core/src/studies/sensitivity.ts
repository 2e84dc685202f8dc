import { checkOptions } from "../input/checks";
import { type BatchTime, checkBatchTime, meanSymbol } from "../input/measure";
import { constant } from "../model/durations/deterministic";
import type { Duration } from "../model/durations/duration";
import type { AnyModel } from "../model/model";
import { assemble, compile, type Parts, type System } from "../model/system";
import { meanValues } from "../mva";
import { type Cell, formatNumber, type Report, reportable } from "../text/report";
import { type Control, CONTROL_OPTIONS, finish, stage, type Work } from "../work/work";
import { type Timed, type TimeUnit, unitOf } from "../text/units";

export interface SensitivityOptions extends Control {
  /** The time whose mean is looked at. "sojourn" by default. */
  of?: BatchTime;
}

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
}

export interface Sensitivity extends Timed {
  /** The time whose mean this is; "sojourn" if it is not set. */
  of?: BatchTime;
  mean: number;
  /** Largest elasticity first. */
  responses: Response[];
  warnings: string[];
}

export function responseLabel({ of, queue, stop }: Response, unit?: TimeUnit): string {
  if (of === "arrivalRate") return unit ? "Demand" : "Arrival rate";
  const where = stop === undefined ? queue : `${queue} (stop ${stop + 1})`;
  const [service, switchover] = unit
    ? ["Pick time at", "Walk after"]
    : ["Service at", "Switch-over after"];
  return `${of === "service" ? service : switchover} ${where}`;
}

function sensitivityReport({ of = "sojourn", responses, warnings, timeUnit }: Sensitivity): Report {
  const shown = (value: number): Cell => ({
    value,
    text: formatNumber(Number(value.toPrecision(5))),
  });
  const rows = responses.map((response) => [
    responseLabel(response, timeUnit),
    shown(response.elasticity),
    shown(response.derivative),
  ]);
  return {
    tables: [
      {
        title: `How ${meanSymbol(of, timeUnit)} responds`,
        columns: ["To", "% per 1%", "Per unit"],
        rows,
      },
    ],
    warnings,
  };
}

/** `time` with its mean raised by `extra`, as far as mean value analysis can tell. */
function lengthened(time: Duration, extra: number): Duration {
  if (time.mean === 0) return constant(extra);
  const factor = 1 + extra / time.mean;
  return {
    ...time,
    mean: time.mean * factor,
    moment: (order) => time.moment(order) * factor ** order,
  };
}

/** The response to the arrival rate, to the service at queue i, or to the switch-over after stop i. */
function respond(
  system: System,
  time: BatchTime,
  mean: number,
  of: Response["of"],
  i: number,
): Response {
  const { arrivalRate, load, work, cycle, lambda, service, stops, names } = system;
  const level = { arrivalRate, service: system.b[i], switchover: system.s[i] }[of];
  const changed = (extra: number): Partial<Parts> => {
    if (of === "arrivalRate") return { traffic: { arrivalRate: arrivalRate + extra } };
    if (of === "service") {
      return { service: service.map((one, n) => (n === i ? lengthened(one, extra) : one)) };
    }
    const switchover = lengthened(stops[i].switchover, extra);
    return { stops: stops.map((stop, v) => (v === i ? { ...stop, switchover } : stop)) };
  };
  const rise = (extra: number): number =>
    meanValues(assemble({ ...system, traffic: { arrivalRate }, ...changed(extra) })).batchTime(
      time,
    ) - mean;
  // The distance over which the mean bends: to saturation, or else the quantity's own scale.
  const reach = {
    arrivalRate: (1 - load) / work,
    service: Math.min((1 - load) / lambda[i], Math.max(level, work)),
    switchover: cycle * (1 - load) || work,
  }[of];
  const step = 5e-4 * reach;
  // A one-sided difference of third order, which also serves at a time of zero.
  const derivative = (18 * rise(step) - 9 * rise(2 * step) + 2 * rise(3 * step)) / (6 * step);
  const clean = Math.abs(derivative * reach) < 1e-10 * mean ? 0 : derivative;
  const queue = of === "switchover" ? stops[i].queue : i;
  const recurs = of === "switchover" && stops.some((stop, v) => v !== i && stop.queue === queue);
  return {
    of,
    queue: names[queue] ?? null,
    ...(recurs && { stop: i }),
    derivative: of === "arrivalRate" ? clean / system.servers : clean,
    elasticity: (clean * level) / mean || 0,
  };
}

/** Gives a function from a quantity, and its queue or stop, to its response. */
export function responder(
  system: System,
  time: BatchTime,
  mean: number,
): (quantity: readonly [Response["of"], number]) => Response {
  return ([of, i]) => respond(system, time, mean, of, i);
}

export function* sensitivityWork(model: AnyModel, time: BatchTime = "sojourn"): Work<Sensitivity> {
  const { model: checked, system, warnings } = compile(model);
  const mean = meanValues(system).batchTime(time);
  // With no switch-over at all, the first one to appear changes where the idle server waits.
  const switchovers = system.cycle > 0 ? system.stops : [];
  const quantities = [
    ["arrivalRate", -1] as const,
    ...system.names.map((_, i) => ["service", i] as const),
    ...switchovers.map((_, v) => ["switchover", v] as const),
  ];
  const responses = yield* stage({
    name: "Sensitivities",
    inputs: quantities,
    run: responder(system, time, mean),
    portable: { job: "sensitivity", context: { model: checked, time, mean } },
  });
  if (system.cycle > 0 && system.cycle * (1 - system.load) < 1e-5 * mean) {
    warnings.push(
      `The switch-overs are too short beside ${meanSymbol(time, system.timeUnit)} for their derivatives to be exact. Their elasticities are.`,
    );
  }
  const result = {
    ...unitOf(system),
    of: time,
    mean,
    responses: responses.sort((a, b) => Math.abs(b.elasticity) - Math.abs(a.elasticity)),
    warnings,
  };
  return reportable(result, () => sensitivityReport(result));
}

/** How E[T] or E[D] responds to each duration and to the arrival rate, with elasticities right to about 1e-7. */
export function sensitivity(model: AnyModel, options: SensitivityOptions = {}): Sensitivity {
  checkOptions(options, ["of", ...CONTROL_OPTIONS]);
  return finish(sensitivityWork(model, checkBatchTime(options.of)), options);
}
