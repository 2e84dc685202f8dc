import { checkOptions } from "../input/checks";
import { constant } from "../model/durations/deterministic";
import type { Duration } from "../model/durations/duration";
import type { Model } from "../model/model";
import { assemble, compile, type Parts, type System } from "../model/system";
import { meanValues } from "../mva";
import { type Report, reportable } from "../text/report";
import { type Control, CONTROL_OPTIONS, finish, stage, type Work } from "../work/work";

/** How E[T] responds to one quantity, all else and the arrival rate held fixed. */
export interface Response {
  of: "service" | "switchover" | "arrivalRate";
  /** The queue's name; null for the arrival rate. */
  queue: string | null;
  /** The change in E[T] per unit of its mean. A duration is stretched, keeping its shape. */
  derivative: number;
  /** The change in E[T], in percent, for each percent that it grows. */
  elasticity: number;
}

export interface Sensitivity {
  mean: number;
  /** Largest elasticity first. */
  responses: Response[];
  warnings: string[];
}

export function responseLabel({ of, queue }: Response): string {
  return of === "arrivalRate"
    ? "Arrival rate"
    : `${of === "service" ? "Service at" : "Switch-over after"} ${queue}`;
}

function sensitivityReport({ responses, warnings }: Sensitivity): Report {
  const shown = (value: number): number => Number(value.toPrecision(5));
  const rows = responses.map((response) => [
    responseLabel(response),
    shown(response.elasticity),
    shown(response.derivative),
  ]);
  return {
    tables: [{ title: "How E[T] responds", columns: ["To", "% per 1%", "Per unit"], rows }],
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

function respond(system: System, mean: number, of: Response["of"], i: number): Response {
  const { arrivalRate, load, work, cycle, lambda } = system;
  const level = of === "arrivalRate" ? arrivalRate : system[of][i].mean;
  const changed = (extra: number): Partial<Parts> =>
    of === "arrivalRate"
      ? { traffic: { arrivalRate: arrivalRate + extra } }
      : { [of]: system[of].map((time, n) => (n === i ? lengthened(time, extra) : time)) };
  const rise = (extra: number): number =>
    meanValues(assemble({ ...system, traffic: { arrivalRate }, ...changed(extra) })).sojourn(
      system.batches,
    ) - mean;
  // The distance over which E[T] bends: to saturation, or else the quantity's own scale.
  const reach = {
    arrivalRate: (1 - load) / work,
    service: Math.min((1 - load) / lambda[i], Math.max(level, work)),
    switchover: cycle * (1 - load) || work,
  }[of];
  const step = 5e-4 * reach;
  // A one-sided difference of third order, which also serves at a time of zero.
  const derivative = (18 * rise(step) - 9 * rise(2 * step) + 2 * rise(3 * step)) / (6 * step);
  const clean = Math.abs(derivative * reach) < 1e-10 * mean ? 0 : derivative;
  return {
    of,
    queue: system.names[i] ?? null,
    derivative: clean,
    elasticity: (clean * level) / mean || 0,
  };
}

export function* sensitivityWork(model: Model): Work<Sensitivity> {
  const { system, warnings } = compile(model);
  const mean = meanValues(system).sojourn(system.batches);
  // With no switch-over at all, the first one to appear changes where the idle server waits.
  const kinds = system.cycle > 0 ? (["service", "switchover"] as const) : (["service"] as const);
  const quantities = [
    ["arrivalRate", -1] as const,
    ...kinds.flatMap((of) => system.names.map((_, i) => [of, i] as const)),
  ];
  const responses = yield* stage({
    name: "Sensitivities",
    inputs: quantities,
    run: ([of, i]) => respond(system, mean, of, i),
  });
  if (system.cycle > 0 && system.cycle * (1 - system.load) < 1e-5 * mean) {
    warnings.push(
      "The switch-overs are too short beside E[T] for their derivatives to be exact. Their elasticities are.",
    );
  }
  const result = {
    mean,
    responses: responses.sort((a, b) => Math.abs(b.elasticity) - Math.abs(a.elasticity)),
    warnings,
  };
  return reportable(result, () => sensitivityReport(result));
}

/** How E[T] responds to each duration and to the arrival rate, with elasticities right to about 1e-7. */
export function sensitivity(model: Model, control: Control = {}): Sensitivity {
  checkOptions(control, CONTROL_OPTIONS);
  return finish(sensitivityWork(model), control);
}
