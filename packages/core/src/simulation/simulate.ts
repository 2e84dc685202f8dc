import { checkNumber, checkOptions, checkWhole } from "../input/checks";
import { reject } from "../input/errors";
import { type BatchTime, checkBatchTime, checkMeasure, type Measure } from "../input/measure";
import type { AnyPolicy } from "../model/labels";
import type { Model, ModelInput } from "../model/model";
import { classIndex, classNames } from "../model/classes";
import { requireFinite } from "../model/heavy-tails";
import type { PolicyOptions } from "../model/policies/policy";
import { isSurelyStable } from "../model/stability";
import { compile, type Compiled, draftOf } from "../model/system";
import { PROMISE_OPTIONS } from "../rosters/promise";
import { formatPercent } from "../text/report";
import { quote } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, type Work } from "../work/work";
import { shortestRun } from "./effort";
import type { Section } from "./replication";
import { fittingRun, runRound, SECTIONS } from "./run";
import { type Run, timeEstimates } from "./run-estimates";
import { doubtAbout, type Simulation, simulationOf } from "./simulation";
import { type WeekOptions, weeklySystem } from "./weekly-system";

export interface SimulateOptions extends PolicyOptions, WeekOptions, Control {
  /** Batches to measure: 100,000 by default, or more for a profile. With `precision`, the most allowed: 10⁹ by default. */
  batches?: number;
  /** The same seed gives the same result. 1 by default. */
  seed?: number;
  /** Batches discarded at the start of each replication. By default a tenth as many as it measures. */
  warmup?: number;
  /** Independent runs to share the batches among. 1 by default. */
  replications?: number;
  /** Run until the interval's half-width is this share of the estimate, such as 0.01. */
  precision?: number;
  /** What `precision` refers to. "mean" by default. */
  measure?: Measure;
  /** The time that `precision` and a promise refer to. "sojourn" by default. */
  of?: BatchTime;
  /** The class that `precision` refers to. All batches by default. */
  class?: string;
}

export const FEWEST_BATCHES = 100;

export function checkSeed(seed: unknown = 1): number {
  return checkWhole("seed", seed, 0, 2 ** 32 - 1);
}

function relativeWidth(run: Run, measure: Measure, of: BatchTime, k?: number): number {
  if (k !== undefined && run.sections.every(({ classes }) => classes[k].batches === 0)) {
    return Infinity;
  }
  const { value, interval } = timeEstimates(run, of, k).measure(measure);
  return interval.warning ? Infinity : (interval.high - interval.low) / 2 / value || 0;
}

const WITH_ROSTER = ["hours", "workdays", ...PROMISE_OPTIONS] as const;

function compiledFor(model: ModelInput, options: SimulateOptions): Compiled {
  if (options.roster !== undefined) {
    return weeklySystem(draftOf(model, options.policy), options, checkBatchTime(options.of));
  }
  const key = WITH_ROSTER.find((one) => options[one] !== undefined);
  if (key) {
    const other = key === "target" ? " Or ask the result for its cdf at that time." : "";
    reject(key, `is ${quote(options[key])}, which needs the option roster. Add one.${other}`);
  }
  return compile(model, options.policy);
}

export function* simulateWork(
  model: ModelInput,
  options: SimulateOptions = {},
): Work<Simulation<AnyPolicy>> {
  checkOptions(options, [
    "batches",
    "seed",
    "warmup",
    "replications",
    "precision",
    "measure",
    "of",
    "class",
    "policy",
    "roster",
    ...WITH_ROSTER,
    ...CONTROL_OPTIONS,
  ]);
  const compiled = compiledFor(model, options);
  const { system } = compiled;
  const { precision, warmup } = options;
  const seed = checkSeed(options.seed);
  const measure = checkMeasure(options.measure);
  const of = checkBatchTime(options.of);
  const watched =
    options.class === undefined ? undefined : classIndex(classNames(system), options.class);
  const count = checkWhole("replications", options.replications ?? 1, 1, 1024);
  const fewest = FEWEST_BATCHES * count;
  const most = checkWhole(
    "batches",
    options.batches ??
      (precision ? 1e9 : Math.max(system.arrivals.period ? fittingRun(system) : 1e5, fewest)),
    fewest,
  );
  if (warmup !== undefined) checkWhole("warmup", warmup, 0);
  if (precision !== undefined) {
    checkNumber(
      "precision",
      precision,
      "a share from 0.0001 to 0.5, such as 0.01",
      (x) => x >= 1e-4 && x <= 0.5,
    );
    requireFinite(system, measure);
  }

  const warnings = [...compiled.warnings];
  const shortest = shortestRun(system, SECTIONS);
  const sections: Section[] = [];
  let [done, stream] = [0, 0];
  const first = isSurelyStable(system) ? shortest : fittingRun(system);
  let next = precision ? Math.min(most, Math.max(50_000, fewest, first)) : most;
  for (;;) {
    const plan = {
      seed,
      stream,
      batches: next,
      warmup: warmup ?? Math.ceil(next / count / 10),
      sections: Math.ceil(SECTIONS / count),
      common: false,
    };
    sections.push(...(yield* runRound(compiled, plan, count)));
    [done, stream] = [done + next, stream + count];
    if (!precision) break;
    const reached = relativeWidth({ system, sections }, measure, of, watched);
    if (reached <= precision) break;
    if (most - done < fewest) {
      const got = reached < Infinity ? `±${formatPercent(reached, 2)}` : "unknown";
      warnings.push(
        `The precision is ${got}, short of ±${formatPercent(precision)}. Allow more batches.`,
      );
      break;
    }
    const growth = Math.min(
      reached < Infinity ? 30 : 9,
      Math.max(0.2, 1.1 * (reached / precision) ** 2 - 1),
    );
    next = Math.min(most - done, Math.max(Math.ceil(growth * done), fewest, shortest));
  }

  return simulationOf({ ...compiled, warnings }, sections, seed, doubtAbout(system, sections, of));
}

/** One run for a study, with common random numbers: as long as the system needs, unless told otherwise. */
export function* sampleWork(
  compiled: Compiled,
  { seed, batches = fittingRun(compiled.system) }: { seed: number; batches?: number },
): Work<{ simulation: Simulation<AnyPolicy>; sections: Section[] }> {
  const warmup = Math.ceil(batches / 10);
  const plan = { seed, stream: 0, batches, warmup, sections: SECTIONS, common: true };
  const sections = yield* runRound(compiled, plan, 1);
  const doubt = doubtAbout(compiled.system, sections, "delivery");
  return { simulation: simulationOf(compiled, sections, seed, doubt), sections };
}

/**
 * Simulates a model event by event, whether or not it has an exact answer. It shares no formula
 * with `solve`, and so can check it. Memory does not grow with the length of the run.
 *
 * @param model - Any stable model.
 * @param options - How many `batches` to measure (100,000), or the `precision` to reach; the `seed` (1); a `policy` of your own; and a weekly `roster`, with a promise.
 * @throws InputError if the model or an option is invalid, the model is unstable, or the policy fails.
 * @example
 * simulate(paperModel("a"), { batches: 1_000_000, seed: 7 }).sojourn.meanInterval;
 */
export function simulate(model: Model, options?: SimulateOptions): Simulation;
export function simulate(model: ModelInput, options?: SimulateOptions): Simulation<AnyPolicy>;
export function simulate(model: Model, options?: SimulateOptions): Simulation;
export function simulate(model: ModelInput, options: SimulateOptions = {}): Simulation<AnyPolicy> {
  return finish(simulateWork(model, options), options);
}
