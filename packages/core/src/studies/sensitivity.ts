import { checkOptions } from "../input/checks";
import { type BatchTime, checkBatchTime, meanSymbol, ofClass } from "../input/measure";
import { requireFiniteMean } from "../model/heavy-tails";
import type { AnyModel, ModelInput } from "../model/model";
import { compile, isExact } from "../model/system";
import { type Interval, withInterval } from "../simulation/interval";
import { fittingRun } from "../simulation/run";
import { type Cell, formatNumber, type Report, reportable } from "../text/report";
import { type Timed, unitOf } from "../text/units";
import { oneOfEachKind } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, stage, type Work } from "../work/work";
import { type Quantity, responder, type Response } from "./derivatives";
import { judge, samplingNotes } from "./judge";
import { objectiveOf } from "./objective";
import { SAMPLING_OPTIONS, samplingOf, type SamplingOptions } from "./sampling";

export interface SensitivityOptions extends SamplingOptions, Control {
  /** The time whose mean is looked at. "sojourn" by default. */
  of?: BatchTime;
  /** The class of batches whose time that is. All batches by default. */
  class?: string;
}

export interface Sensitivity extends Timed {
  /** The time whose mean this is; "sojourn" if it is not set. */
  of?: BatchTime;
  /** Set if one was given. */
  class?: string;
  mean: number;
  /** Set for a simulated model. */
  meanInterval?: Interval;
  /** Largest elasticity first. */
  responses: Response[];
  warnings: string[];
}

export function responseLabel(
  { of, queue, stop }: Response,
  { timeUnit, batchName }: Timed,
): string {
  if (of === "arrivalRate") return timeUnit ? "Demand" : "Arrival rate";
  const where = stop === undefined ? queue : `${queue} (stop ${stop + 1})`;
  const [service, switchover] =
    timeUnit && !batchName ? ["Pick time at", "Walk after"] : ["Service at", "Switch-over after"];
  return `${of === "service" ? service : switchover} ${where}`;
}

function sensitivityReport(
  { of = "sojourn", class: name, responses, warnings, timeUnit, batchName }: Sensitivity,
  notes: readonly string[],
): Report {
  const shown = (value: number, interval?: Interval): Cell =>
    interval
      ? withInterval(value, interval)
      : { value, text: formatNumber(Number(value.toPrecision(5))) };
  const rows = responses.map((response) => [
    responseLabel(response, { timeUnit, batchName }),
    shown(response.elasticity, response.elasticityInterval),
    shown(response.derivative, response.derivativeInterval),
  ]);
  return {
    tables: [
      {
        title: `How ${ofClass(meanSymbol(of, timeUnit), name)} responds`,
        columns: ["To", "% per 1%", "Per unit"],
        rows,
      },
    ],
    warnings,
    notes,
  };
}

export function* sensitivityWork(
  model: AnyModel,
  of: BatchTime = "sojourn",
  options: SensitivityOptions = {},
): Work<Sensitivity> {
  const compiled = compile(model);
  const { system } = compiled;
  requireFiniteMean(system, { kind: of }, "sensitivities");
  const sampling = samplingOf(options);
  // Runs of one length have sections that can be paired.
  if (!isExact(system)) sampling.batches ??= fittingRun(system);
  const objective = objectiveOf({ of, class: options.class });
  const judgement = yield* judge(compiled, objective, sampling);
  const { value: mean, sampled } = judgement;
  // With no switch-over at all, the first one to appear changes where the idle server waits.
  const switchovers = system.cycle > 0 ? system.stops : [];
  const context = {
    model: compiled.model,
    objective,
    sampling,
    base: { value: mean, sampled, warnings: [] },
  };
  const responses = yield* stage<Quantity, Response>({
    name: "Sensitivities",
    inputs: [
      ["arrivalRate", -1],
      ...system.names.map((_, i): Quantity => ["service", i]),
      ...switchovers.map((_, v): Quantity => ["switchover", v]),
    ],
    run: responder(context, compiled),
    portable: { job: "sensitivity", context },
  });
  const warnings = [
    ...compiled.warnings,
    ...judgement.warnings,
    ...responses.flatMap(({ elasticityInterval }) => elasticityInterval?.warning ?? []),
  ];
  if (!sampled && system.cycle > 0 && system.cycle * (1 - system.load) < 1e-5 * mean) {
    warnings.push(
      `The switch-overs are too short beside ${meanSymbol(of, system.timeUnit)} for their derivatives to be exact. Their elasticities are.`,
    );
  }
  const result = {
    ...unitOf(system),
    of,
    ...(options.class !== undefined && { class: options.class }),
    mean,
    ...(sampled && { meanInterval: sampled.interval }),
    responses: responses.sort((a, b) => Math.abs(b.elasticity) - Math.abs(a.elasticity)),
    warnings: oneOfEachKind(warnings),
  };
  const notes = sampled ? [...samplingNotes([judgement]), ...compiled.assumptions] : [];
  return reportable(result, () => sensitivityReport(result, notes));
}

/**
 * How E[T] or E[D] responds to each duration and to the arrival rate.
 *
 * @param model - If it is exact, the elasticities are right to about 1e-7. If not, it is simulated
 * twice for each quantity with common random numbers, and each response has an interval.
 * @param options - The time that the mean is `of` ("sojourn"), and a simulation's `batches` and `seed`.
 * @throws InputError if the model or an option is invalid.
 * @example
 * sensitivity(paperModel("c")).responses[0]; // what matters most
 */
export function sensitivity(model: ModelInput, options: SensitivityOptions = {}): Sensitivity {
  checkOptions(options, ["of", "class", ...SAMPLING_OPTIONS, ...CONTROL_OPTIONS]);
  return finish(sensitivityWork(model as AnyModel, checkBatchTime(options.of), options), options);
}
