import { checkNumber, checkOptions, checkWhole } from "../input/checks";
import { enforce } from "../input/limits";
import type { AnyModel } from "../model/model";
import { compile, type Compiled, type System } from "../model/system";
import { sum, tabulate } from "../numerics/arrays";
import { formatPercent, type Report, reportable, reportOf } from "../text/report";
import { type Policy, policyOf } from "../model/labels";
import {
  BATCH_TIMES,
  type BatchTime,
  checkBatchTime,
  checkMeasure,
  type Measure,
} from "../input/measure";
import { counted } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, stage, type Work } from "../work/work";
import {
  queueEstimates,
  rareQueues,
  type SimulatedQueue,
  type SimulatedSojourn,
  TimeEstimates,
  withInterval,
} from "./estimates";
import { type Interval, neighbourScore } from "./interval";
import { shortestRun, switchoversPerBatch } from "./effort";
import { replicate, type Replication, type Section } from "./replication";

export interface SimulateOptions extends Control {
  /** Batches to measure: 100,000 by default. With `precision`, the most allowed: 10⁹ by default. */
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
  /** The time that `precision` refers to. "sojourn" by default. */
  of?: BatchTime;
}

export interface Simulation {
  readonly discipline: Policy;
  readonly load: number;
  readonly arrivalRate: number;
  readonly seed: number;
  /** Batches measured. */
  readonly batches: number;
  /** Their customers. */
  readonly customers: number;
  readonly sojourn: SimulatedSojourn;
  /** From arrival until the first drop-off after the last customer is served. */
  readonly delivery: SimulatedSojourn;
  readonly queues: readonly SimulatedQueue[];
  /** Among them, that the run was too short for its intervals to be trusted. */
  readonly warnings: readonly string[];
  readonly assumptions: readonly string[];
}

const SECTIONS = 32;
const FEWEST_BATCHES = 100;

export function checkSeed(seed: unknown = 1): number {
  return checkWhole("seed", seed, 0, 2 ** 32 - 1);
}

/** Runs replications of one system, on this thread or another. */
export function replicator(system: System): (replication: Replication) => Section[] {
  return (replication) => finish(replicate(system, replication));
}

function* runRound({ model, system }: Compiled, plan: Replication, count: number): Work<Section[]> {
  const batches = plan.batches + count * plan.warmup;
  const [customers, switchovers] = [sum(system.batches.meanCount), switchoversPerBatch(system)].map(
    (each) => Math.round(batches * each),
  );
  enforce(
    "simulatedCustomers",
    "The number of customers to simulate",
    customers,
    "Use fewer batches.",
  );
  enforce(
    "simulatedSwitchovers",
    "The number of switch-overs to simulate",
    switchovers,
    "Use fewer batches, or less variable switch-overs.",
  );
  if (count === 1) return yield* replicate(system, plan);
  const share = (k: number): number => Math.floor((k * plan.batches) / count);
  const runs = yield* stage({
    name: "Simulating",
    inputs: tabulate(count, (k) => ({
      ...plan,
      stream: plan.stream + k,
      batches: share(k + 1) - share(k),
    })),
    run: replicator(system),
    portable: { job: "replicate", context: model },
  });
  return runs.flat();
}

function relativeWidth(time: TimeEstimates, measure: Measure): number {
  const share = (value: number, { low, high }: Interval): number => (high - low) / 2 / value || 0;
  if (measure === "mean") return share(time.mean, time.meanInterval);
  if (measure === "variance") return share(time.variance, time.varianceInterval);
  if (time.shortfall(measure.quantile).length > 0) return Infinity;
  return share(time.quantile(measure.quantile), time.quantileInterval(measure.quantile));
}

function simulationReport(simulation: Simulation): Report {
  const { queues, batches, seed, warnings, assumptions } = simulation;
  const rows = queues.map(({ name, wait, length }) => [
    name,
    wait && withInterval(wait.mean, wait.meanInterval),
    withInterval(length.mean, length.meanInterval),
  ]);
  return {
    tables: [
      ...BATCH_TIMES.flatMap((of) => reportOf(simulation[of])!.tables),
      { columns: ["Queue", "Mean wait", "Mean length"], rows },
    ],
    warnings,
    notes: [`${counted(batches, "batch", "batches")} measured, with seed ${seed}.`, ...assumptions],
  };
}

export function* simulateWork(model: AnyModel, options: SimulateOptions = {}): Work<Simulation> {
  checkOptions(options, [
    "batches",
    "seed",
    "warmup",
    "replications",
    "precision",
    "measure",
    "of",
    ...CONTROL_OPTIONS,
  ]);
  const compiled = compile(model);
  const { system } = compiled;
  const { precision, warmup } = options;
  const seed = checkSeed(options.seed);
  const measure = checkMeasure(options.measure);
  const of = checkBatchTime(options.of);
  const count = checkWhole("replications", options.replications ?? 1, 1, 1024);
  const fewest = FEWEST_BATCHES * count;
  const most = checkWhole(
    "batches",
    options.batches ?? (precision ? 1e9 : Math.max(1e5, fewest)),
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
  }

  const warnings = [...compiled.warnings];
  const shortest = shortestRun(system, SECTIONS);
  const sections: Section[] = [];
  let [done, stream] = [0, 0];
  let next = precision ? Math.min(most, Math.max(50_000, fewest, shortest)) : most;
  for (;;) {
    const plan = {
      seed,
      stream,
      batches: next,
      warmup: warmup ?? Math.ceil(next / count / 10),
      sections: Math.ceil(SECTIONS / count),
    };
    sections.push(...(yield* runRound(compiled, plan, count)));
    [done, stream] = [done + next, stream + count];
    if (!precision) break;
    const reached = relativeWidth(new TimeEstimates(system, sections, of), measure);
    if (reached <= precision) break;
    if (most - done < fewest) {
      const got = reached < Infinity ? `±${formatPercent(reached, 2)}` : "unknown";
      warnings.push(
        `The precision is ${got}, short of ±${formatPercent(precision)}. Allow more batches.`,
      );
      break;
    }
    const growth = Math.min(30, Math.max(0.2, 1.1 * (reached / precision) ** 2 - 1));
    next = Math.min(most - done, Math.max(Math.ceil(growth * done), fewest, shortest));
  }

  const correlated =
    neighbourScore(sections.map((section) => section[of].sums[0] / section.batches)) > 3.3;
  if (done < shortest || correlated) {
    const advised = Number(Math.max(shortest, 4 * done).toPrecision(1)).toLocaleString("en-US");
    warnings.push(
      `The run is short for this model, so its intervals may be too narrow. Simulate about ${advised} batches.`,
    );
  }
  warnings.push(...rareQueues(system, done));
  const simulation: Simulation = {
    discipline: policyOf(system),
    load: system.load,
    arrivalRate: system.arrivalRate,
    seed,
    batches: done,
    customers: sum(sections.map(({ queues }) => sum(queues.filter((_, k) => k % 3 === 0)))),
    sojourn: new TimeEstimates(system, sections, "sojourn"),
    delivery: new TimeEstimates(system, sections, "delivery"),
    queues: queueEstimates(system, sections),
    warnings,
    assumptions: compiled.assumptions,
  };
  return reportable(simulation, () => simulationReport(simulation));
}

/**
 * Simulates a model event by event, under any discipline, k-limited included. It shares no formula
 * with `solve`, and so can check it. Memory does not grow with the length of the run.
 *
 * @example
 * simulate(paperModel("a"), { batches: 1_000_000, seed: 7 }).sojourn.meanInterval;
 */
export function simulate(model: AnyModel, options: SimulateOptions = {}): Simulation {
  return finish(simulateWork(model, options), options);
}
