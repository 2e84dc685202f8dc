import { now, Pace } from "./pace";
import { type Progress, stage, type Stage, type Work } from "./stage";
import type { SharedStage, ThreadPool } from "./threads";

export * from "./stage";

/** Options that every long computation takes. */
export interface Control {
  /** Called after each piece of work, and during long ones. Notebooks and the command show a bar without it. */
  onProgress?: (progress: Progress) => void;
  /** An AbortSignal. Once it is aborted, the computation throws its reason. */
  signal?: { readonly aborted: boolean; readonly reason?: unknown };
}

export const CONTROL_OPTIONS = ["onProgress", "signal"] as const;

/** Where progress and warnings go when the caller has not asked for them. */
export interface Monitor {
  progress(progress: Progress): void;
  /** The outermost computation has ended. */
  finished(): void;
  warn(message: string): void;
  /** Suggests a quicker way. It is called at most once in a computation. */
  advise(message: string): void;
  /** Set by a host that lets long work use its other cores. */
  pool?: ThreadPool;
}

export const monitor: Monitor = {
  progress: () => {},
  finished: () => {},
  warn: (message) => console.warn(`Warning: ${message}`),
  advise: (message) => console.warn(`Note: ${message}`),
};

/** Seconds between reports from inside a long piece. */
const BEAT = 0.1;
/** A stage of more seconds than this is announced as it begins. */
const LONG = 1;

/** The computations under way, each inside the one before. */
let paces: Pace[] = [];
/** Reports the outermost one's progress, or throws if it has been aborted. */
let beat: (() => void) | undefined;
let nextBeat = 0;
let sharing: SharedStage | undefined;

let depth = 0;
let collected: Doubts | undefined;

interface Doubts {
  warnings: string[];
  /** The largest error of a number that was warned of, as a share of that number. */
  relativeError: number;
}

/** Warns the user, for a result that has no `warnings` of its own to do it in. */
export function warn(message: string, relativeError = Infinity): void {
  if (!collected) return monitor.warn(message);
  collected.warnings.push(message);
  collected.relativeError = Math.max(collected.relativeError, relativeError);
}

/** Runs `action`, and gives its warnings instead of showing them. */
export function collectWarnings<Result>(action: () => Result): Doubts & { result: Result } {
  const outer = collected;
  const doubts = (collected = { warnings: [], relativeError: 0 });
  try {
    const result = action();
    return { result, ...doubts };
  } finally {
    collected = outer;
  }
}

/** An interrupt unwinds the stack without running `finally` blocks; its handler calls this. */
export function forgetInterruptedWork(): void {
  sharing?.stop();
  depth = 0;
  paces = [];
  collected = beat = sharing = undefined;
  monitor.finished();
}

/** Callbacks that stop other work. The host calls each on an interrupt. */
export const onInterrupt = new Set<(reason: Error) => void>();

/** Called from inside a long piece, so that progress shows and an abort is noticed. */
export function heartbeat(): void {
  if (!beat || now() < nextBeat) return;
  nextBeat = now() + BEAT;
  beat();
}

export function throwIfAborted({ signal }: Control): void {
  if (signal?.aborted) throw signal.reason ?? new Error("The computation was cancelled.");
}

/** Runs what is left of a stage together with the helpers, pausing whenever more is done. */
function* together(
  { inputs, run }: Stage,
  outputs: unknown[],
  helpers: SharedStage,
  pace: Pace,
): Generator<void> {
  const missing = new Set(inputs.keys());
  outputs.forEach((_, index) => missing.delete(index));
  let longest = 0;
  let heard = now();
  let joined = false;
  const runHere = (index: number): void => {
    const started = now();
    outputs[index] = run(inputs[index]);
    missing.delete(index);
    longest = Math.max(longest, (heard = now()) - started);
  };
  while (missing.size > 0) {
    const index = helpers.claim();
    if (index !== undefined) runHere(index);
    const results = helpers.collect(index === undefined ? BEAT : 0);
    for (const one of results) {
      // Run here, a piece that failed throws its own error.
      if (!("output" in one)) runHere(one.index);
      else if (missing.delete(one.index)) outputs[one.index] = one.output;
      heard = now();
    }
    // After a long silence a thread may have died, so its input is run here.
    if (missing.size > 0 && now() - heard > 2 + 3 * longest) {
      runHere(missing.values().next().value!);
    }
    pace.advance(inputs.length - missing.size);
    if (!joined && (joined = results.length > 0)) pace.restart();
    yield;
  }
}

/** Drives `work`, pausing after each piece. */
function* steps<Result>(
  work: Work<Result>,
  pace: Pace,
  pool?: ThreadPool,
): Generator<void, Result> {
  let step = work.next([]);
  while (!step.done) {
    const current = step.value;
    const { inputs, portable, seconds = 0 } = current;
    const outputs: unknown[] = [];
    pace.begin(current);
    if (seconds > LONG) yield;
    for (let k = 0; k < inputs.length; k++) {
      const left = pool && portable && !sharing && k + 1 < inputs.length && pace.stageLeft();
      const helpers = left && pool.share(current, k, left, now() - paces[0].started);
      if (helpers) {
        try {
          yield* together(current, outputs, (sharing = helpers), pace);
        } finally {
          helpers.stop();
          sharing = undefined;
        }
        break;
      }
      outputs.push(current.run(inputs[k]));
      pace.advance(k + 1);
      yield;
    }
    step = work.next(outputs);
  }
  return step.value;
}

/** Drives `work` on this thread, pausing after each piece with the progress made. */
export function* pieces<Result>(work: Work<Result>): Generator<Progress, Result, void> {
  const pace = new Pace();
  const running = steps(work, pace);
  for (let step = running.next(); ; step = running.next()) {
    if (step.done) return step.value;
    yield pace.progress()!;
  }
}

/** Runs `action` without reporting its progress to the monitor. */
export function unmonitored<Result>(action: () => Result): Result {
  depth++;
  try {
    return action();
  } finally {
    depth--;
  }
}

/** Gives a function that takes progress to the caller's `onProgress`, or else to the monitor. */
export function reporter({ onProgress }: Control): (progress?: Progress) => void {
  let advised = false;
  return (progress) => {
    if (!progress) return;
    if (onProgress) return onProgress(progress);
    if (!advised && (advised = progress.advice !== undefined)) monitor.advise(progress.advice!);
    monitor.progress(progress);
  };
}

/** Runs `work` to its end, synchronously. */
export function finish<Result>(work: Work<Result>, control: Control = {}): Result {
  // Options that are no object are refused by the work itself, in its first step.
  control ??= {};
  const monitored = depth === 0 && !control.onProgress;
  const pace = new Pace();
  const outer = paces.at(-1);
  const outerBeat = beat;
  const tell = monitored || control.onProgress ? reporter(control) : undefined;
  const report = (): void => {
    tell?.(pace.progress());
    throwIfAborted(control);
  };
  // Work that is driven in slices may be dropped at any time, so it cannot be given helpers.
  const running = steps(work, pace, depth === paces.length ? monitor.pool : undefined);
  paces.push(pace);
  if (outer) outer.inner = pace;
  else nextBeat = pace.started + BEAT;
  beat = () => (outerBeat?.(), report());
  try {
    return unmonitored(() => {
      throwIfAborted(control);
      for (let step = running.next(); ; step = running.next()) {
        if (step.done) return step.value;
        report();
        if (outer) heartbeat();
        else nextBeat = now() + BEAT;
      }
    });
  } finally {
    running.return(undefined!);
    paces.pop();
    if (outer) outer.inner = undefined;
    beat = outerBeat;
    if (monitored) monitor.finished();
  }
}

/** Runs `action`, with a progress bar if it is likely to take more than a moment. */
export function lengthy<Result>(name: string, seconds: number, action: () => Result): Result {
  if (seconds < 0.2) return action();
  return finish(stage({ name, seconds, inputs: [undefined], run: action }))[0];
}

/** A search that pauses after each trial. */
export type Trying<Result> = Generator<void, Result>;

/** Runs `search` as one stage, whose progress is the `share` of its allowance that it has used. */
export function* withProgress<Result>(
  name: string,
  search: Trying<Result>,
  share: () => number,
): Work<Result> {
  const pieces = 100;
  let step: IteratorResult<void, Result> | undefined;
  yield* stage({
    name,
    inputs: Array.from({ length: pieces }, (_, k) =>
      k + 1 < pieces ? (k + 1) / pieces : Infinity,
    ),
    // A search often ends before its allowance does.
    openEnded: true,
    run(until) {
      while (!step?.done && share() < until) {
        step = search.next();
        heartbeat();
      }
    },
  });
  return step!.value as Result;
}
