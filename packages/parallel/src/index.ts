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
  ExactDistribution,
  finish,
  monitor,
  onInterrupt,
  Pace,
  quote,
  reject,
  reporter,
  simulateWork,
  stage,
  sweepGridWork,
  sweepWork,
  throwIfAborted,
  type Work,
} from "@sojourn/core/internal";
import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { Threads } from "./internal";

export interface PoolOptions {
  /** One for each core by default. */
  threads?: number;
}

/** The core's long computations on several threads. Each takes the arguments of the function or method of its name, and gives exactly what that gives. */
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
  /** Ends the threads, once the work under way is done. An idle pool does not keep a program running. */
  close(): Promise<void>;
}

/** How often an abort signal is checked. */
const CHECK_MS = 100;

function exact(distribution: Distribution): ExactDistribution {
  if (distribution instanceof ExactDistribution) return distribution;
  return reject(
    "distribution",
    `is ${quote(distribution)}. Give a time of a solution, such as solve(model).sojourn.`,
  );
}

/**
 * Starts a pool of worker threads.
 *
 * @param options - The number of `threads`: one for each core by default, and 256 at most.
 * @throws InputError if an option is invalid.
 * @example
 * const pool = createPool();
 * const simulation = await pool.simulate(model, { batches: 1e8, replications: 8 });
 */
export function createPool(options: PoolOptions = {}): Pool {
  checkOptions(options, ["threads"]);
  const threads = checkWhole(
    "threads",
    options.threads ?? Math.min(256, availableParallelism()),
    1,
    256,
  );
  const workers = new Threads(threads);
  const underWay = new Set<Promise<unknown>>();
  workers.start();

  async function runStages<Result>(work: Work<Result>, control: Control): Promise<Result> {
    const stop = new AbortController();
    const abort = (reason: unknown): void => stop.abort(reason);
    const pace = new Pace();
    const tell = reporter(control);
    const report = (done?: number): void => {
      try {
        if (done !== undefined) pace.advance(done);
        if (done !== undefined || pace.silence() > CHECK_MS / 1000) tell(pace.progress());
        throwIfAborted(control);
      } catch (error) {
        abort(error);
      }
    };
    const checking = setInterval(report, CHECK_MS).unref();
    onInterrupt.add(abort);
    try {
      let step = work.next([]);
      while (!step.done) {
        const { name, inputs, run, portable } = step.value;
        throwIfAborted(control);
        pace.begin(step.value);
        const outputs = portable ? await workers.run(step.value, stop.signal, report) : new Map();
        stop.signal.throwIfAborted();
        // What the workers could not do is done here, with pauses in which an abort can arrive. An
        // input that failed there throws its error now.
        let paused = performance.now();
        for (const [k, input] of inputs.entries()) {
          if (outputs.has(k)) continue;
          const piece = stage({ name, run, inputs: [input] });
          outputs.set(k, finish(piece, { signal: stop.signal, onProgress: () => report() })[0]);
          report(outputs.size);
          if (performance.now() - paused < CHECK_MS) continue;
          await setImmediate();
          paused = performance.now();
        }
        stop.signal.throwIfAborted();
        step = work.next(inputs.map((_, k) => outputs.get(k)));
      }
      return step.value;
    } finally {
      clearInterval(checking);
      onInterrupt.delete(abort);
      monitor.finished();
    }
  }

  function drive<Result>(work: Work<Result>, control?: Control): Promise<Result> {
    const result = runStages(work, control ?? {}).finally(() => underWay.delete(result));
    underWay.add(result);
    return result;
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
    close: () => Promise.allSettled(underWay).then(() => workers.end()),
  };
}
