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
  AnyPolicy,
  Model,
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
  finish,
  InputError,
  monitor,
  onInterrupt,
  Pace,
  quote,
  reject,
  reporter,
  simulateWork,
  stage,
  type Stage,
  sweepGridWork,
  sweepWork,
  tabulate,
  throwIfAborted,
  type Work,
} from "@sojourn/core/internal";
import { setMaxListeners } from "node:events";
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
    subject: Model | ((x: number) => Model),
    options?: SweepOptions<AnyMeasure>,
  ): Promise<Sweep>;
  sweep(
    subject: AnyModel | ((x: number) => AnyModel),
    options?: SweepOptions<AnyMeasure>,
  ): Promise<Sweep<AnyPolicy>>;
  sweep(
    subject: Model | ((x: number) => Model),
    options?: SweepOptions<AnyMeasure>,
  ): Promise<Sweep>;
  sweepGrid(
    build: (x: number, y: number) => AnyModel,
    options: GridOptions<AnyMeasure>,
  ): Promise<Grid>;
  /** It is the `replications` that run side by side, so ask for at least one a thread. */
  simulate(model: Model, options?: SimulateOptions): Promise<Simulation>;
  simulate(model: AnyModel, options?: SimulateOptions): Promise<Simulation<AnyPolicy>>;
  simulate(model: Model, options?: SimulateOptions): Promise<Simulation>;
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
/** A task should take no more seconds than this; and the milliseconds between looks at a signal. */
const [LONGEST_TASK, LOOK] = [0.3, 100];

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
  // A task may answer just as it is aborted. Piscina reports that here, and unheard it ends the program.
  // Whatever goes wrong in a live task rejects that task instead.
  workers.on("error", () => {});

  async function spread(
    { inputs, portable, seconds = 0 }: Stage,
    signal: AbortSignal,
    advance: (done: number) => void,
  ): Promise<unknown[]> {
    const count = Math.min(
      inputs.length,
      Math.ceil(Math.max(TASKS_A_THREAD * threads, seconds / LONGEST_TASK)),
    );
    const cut = (k: number): number => Math.floor((k * inputs.length) / count);
    const [job, context] = [portable!.job, JSON.stringify(portable!.context)];
    const parts: unknown[][] = [];
    let [next, done] = [0, 0];
    // Twice as many lanes as threads, so that each thread's next task is already waiting.
    const lanes = tabulate(2 * threads, async () => {
      for (let k = next++; k < count && !signal.aborted; k = next++) {
        const task = { job, context, inputs: inputs.slice(cut(k), cut(k + 1)) };
        parts[k] = outputsOf(await workers.run(task, { signal }));
        advance((done += parts[k].length));
      }
    });
    await Promise.all(lanes);
    signal.throwIfAborted();
    return parts.flat();
  }

  async function drive<Result>(work: Work<Result>, control: Control = {}): Promise<Result> {
    // Piscina stops a task that is running only through this signal, by replacing its thread.
    const stop = new AbortController();
    setMaxListeners(0, stop.signal);
    const abort = (reason: unknown): void => stop.abort(reason);
    const [pace, tell] = [new Pace(), reporter(control)];
    const report = (): void => {
      tell(pace.progress());
      throwIfAborted(control);
    };
    const look = (): void => {
      try {
        if (pace.silence() > LOOK / 1000) report();
        throwIfAborted(control);
      } catch (error) {
        abort(error);
      }
    };
    const looking = setInterval(look, LOOK).unref();
    onInterrupt.add(abort);
    try {
      for (let step = work.next([]); ;) {
        if (step.done) return step.value;
        throwIfAborted(control);
        pace.begin(step.value);
        step = work.next(
          step.value.portable
            ? await spread(step.value, stop.signal, (done) => (pace.advance(done), report()))
            : finish(stage(step.value), control),
        );
      }
    } catch (error) {
      abort(error);
      throw stop.signal.reason;
    } finally {
      clearInterval(looking);
      onInterrupt.delete(abort);
      monitor.finished();
    }
  }

  return {
    sweep: (subject, settings) => drive(sweepWork(subject, settings) as Work<Sweep>, settings),
    sweepGrid: (build, settings) => drive(sweepGridWork(build, settings), settings),
    simulate: (model, settings) =>
      drive(simulateWork(model, settings) as Work<Simulation>, settings),
    curve: async (distribution, settings) =>
      drive(exact(distribution).curveWork(settings), settings),
    estimate: async (distribution, of, at, settings) =>
      drive(exact(distribution).estimateWork(of, at, settings), settings),
    close: () => workers.close(),
  };
}
