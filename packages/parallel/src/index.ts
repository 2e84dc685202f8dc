import type {
  AnyMeasure,
  Control,
  Curve,
  CurveOptions,
  Distribution,
  Estimate,
  Grid,
  GridOptions,
  InversionOptions,
  Inverted,
  AnyModel,
  Progress,
  SimulateOptions,
  Simulation,
  Sweep,
  SweepOptions,
} from "@sojourn/core";
import {
  checkOptions,
  checkWhole,
  ComputationError,
  ExactDistribution,
  InputError,
  monitor,
  quote,
  reject,
  simulateWork,
  type Stage,
  sweepGridWork,
  sweepWork,
  tabulate,
  throwIfAborted,
  unmonitored,
  type Work,
} from "@sojourn/core/internal";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { Piscina } from "piscina";
import type { Outcome, Task } from "./task";

export interface PoolOptions {
  /** One for each core by default. */
  threads?: number;
}

/** The core's long computations on several threads. Each gives exactly what it gives on one. */
export interface Pool {
  /** A measure that is a function cannot leave this thread, so such a sweep runs here. */
  sweep(
    subject: AnyModel | ((x: number) => AnyModel),
    options?: SweepOptions<AnyMeasure>,
  ): Promise<Sweep>;
  sweepGrid(
    build: (x: number, y: number) => AnyModel,
    options: GridOptions<AnyMeasure>,
  ): Promise<Grid>;
  /** It is the `replications` that run side by side, so ask for at least one a thread. */
  simulate(model: AnyModel, options?: SimulateOptions): Promise<Simulation>;
  curve(distribution: Distribution, options?: CurveOptions): Promise<Curve>;
  estimate(
    distribution: Distribution,
    of: Inverted,
    at: readonly number[],
    options?: InversionOptions,
  ): Promise<Estimate[]>;
  /** Ends the threads. An idle pool does not keep a program running. */
  close(): Promise<void>;
}

/** Enough that no thread waits long for the last, and few enough that messages cost nothing. */
const TASKS_A_THREAD = 12;

function exact(distribution: Distribution): ExactDistribution {
  if (distribution instanceof ExactDistribution) return distribution;
  return reject(
    "distribution",
    `is ${quote(distribution)}. Give a time of a solution, such as solve(model).sojourn.`,
  );
}

function outputsOf(outcome: Outcome): unknown[] {
  if ("problems" in outcome) throw new InputError(outcome.problems);
  if ("failure" in outcome) throw new ComputationError(outcome.failure);
  return outcome.outputs;
}

/**
 * Starts a pool of worker threads.
 *
 * @example
 * const pool = createPool();
 * const simulation = await pool.simulate(model, { batches: 1e8, replications: 8 });
 */
export function createPool(options: PoolOptions = {}): Pool {
  checkOptions(options, ["threads"]);
  const threads = checkWhole("threads", options.threads ?? availableParallelism(), 1, 256);
  const workers = new Piscina<Task, Outcome>({
    filename: join(__dirname, "worker.js"),
    name: "perform",
    minThreads: threads,
    maxThreads: threads,
    idleTimeout: Infinity,
  });

  async function spread(
    { name, inputs, portable }: Stage,
    report: (progress: Progress) => void,
  ): Promise<unknown[]> {
    const count = Math.min(inputs.length, TASKS_A_THREAD * threads);
    const cut = (k: number): number => Math.floor((k * inputs.length) / count);
    const [job, context] = [portable!.job, JSON.stringify(portable!.context)];
    const parts: unknown[][] = [];
    let [next, done] = [0, 0];
    // Twice as many lanes as threads, so that each thread's next task is already waiting.
    const lanes = tabulate(2 * threads, async () => {
      try {
        for (let k = next++; k < count; k = next++) {
          parts[k] = outputsOf(
            await workers.run({ job, context, inputs: inputs.slice(cut(k), cut(k + 1)) }),
          );
          report({ stage: name, done: (done += parts[k].length), total: inputs.length });
        }
      } finally {
        next = count;
      }
    });
    // Tasks under way are waited for even after a failure, so that none outlives the call.
    await Promise.allSettled(lanes);
    await Promise.all(lanes);
    return parts.flat();
  }

  async function drive<Result>(work: Work<Result>, control: Control = {}): Promise<Result> {
    const report = (progress: Progress): void => {
      (control.onProgress ?? monitor.progress)(progress);
      throwIfAborted(control);
    };
    const here = ({ name, inputs, run }: Stage): unknown[] =>
      inputs.map((input, k) => {
        const output = unmonitored(() => run(input));
        report({ stage: name, done: k + 1, total: inputs.length });
        return output;
      });
    try {
      for (let step = work.next([]); ;) {
        if (step.done) return step.value;
        throwIfAborted(control);
        step = work.next(step.value.portable ? await spread(step.value, report) : here(step.value));
      }
    } finally {
      monitor.finished();
    }
  }

  return {
    sweep: (subject, settings) => drive(sweepWork(subject, settings), settings),
    sweepGrid: (build, settings) => drive(sweepGridWork(build, settings), settings),
    simulate: (model, settings) => drive(simulateWork(model, settings), settings),
    curve: async (distribution, settings) =>
      drive(exact(distribution).curveWork(settings), settings),
    estimate: async (distribution, of, at, settings) =>
      drive(exact(distribution).estimateWork(of, at, settings), settings),
    close: () => workers.close(),
  };
}
