/** How far a long computation has come in its present stage. */
export interface Progress {
  stage: string;
  done: number;
  total: number;
}

/** Options that every long computation takes. */
export interface Control {
  /** Called after each piece of work. Notebooks and the command show a bar without it. */
  onProgress?: (progress: Progress) => void;
  /** An AbortSignal. Once it is aborted, the computation throws its reason. */
  signal?: { readonly aborted: boolean; readonly reason?: unknown };
}

export const CONTROL_OPTIONS = ["onProgress", "signal"] as const;

/** One stage of a computation: the same function applied to each of several inputs. */
export interface Stage<Input = unknown, Output = unknown> {
  name: string;
  inputs: readonly Input[];
  run(input: Input): Output;
  /** Set where another thread can rebuild `run`, by the job of this name from this context. */
  portable?: { job: string; context: unknown };
}

/**
 * A long computation, written once as a generator of stages. Whoever drives it decides whether
 * the stages run at once, in slices between events, or on a pool of threads.
 */
export type Work<Result> = Generator<Stage, Result, unknown[]>;

/** Runs one stage from inside a Work, and gives its outputs in order. */
export function* stage<Input, Output>(description: Stage<Input, Output>): Work<Output[]> {
  return (yield description) as Output[];
}

/** Where progress and warnings go when the caller has not asked for them. */
export interface Monitor {
  progress(progress: Progress): void;
  /** The outermost computation has ended. */
  finished(): void;
  warn(message: string): void;
}

export const monitor: Monitor = {
  progress: () => {},
  finished: () => {},
  warn: (message) => console.warn(`Warning: ${message}`),
};

let depth = 0;
let collected: string[] | undefined;

/** Says that a bare number is less exact than it looks. */
export function warn(message: string): void {
  if (collected) collected.push(message);
  else monitor.warn(message);
}

/** Runs `action`, and gives its warnings instead of showing them. */
export function collectWarnings<Result>(action: () => Result): {
  result: Result;
  warnings: string[];
} {
  const [outer, warnings] = [collected, (collected = [])];
  try {
    return { result: action(), warnings };
  } finally {
    collected = outer;
  }
}

/** An interrupt unwinds the stack without running `finally` blocks; its handler calls this. */
export function forgetInterruptedWork(): void {
  depth = 0;
  collected = undefined;
  monitor.finished();
}

export function throwIfAborted({ signal }: Control): void {
  if (signal?.aborted) throw signal.reason ?? new Error("The computation was cancelled.");
}

/** Drives `work`, pausing after each piece with the progress made. */
export function* pieces<Result>(work: Work<Result>): Generator<Progress, Result, void> {
  let step = work.next([]);
  while (!step.done) {
    const { name, inputs } = step.value;
    const outputs: unknown[] = [];
    for (const input of inputs) {
      outputs.push(step.value.run(input));
      yield { stage: name, done: outputs.length, total: inputs.length };
    }
    step = work.next(outputs);
  }
  return step.value;
}

/** Runs `action` with the monitor deaf to whatever it computes. */
export function unmonitored<Result>(action: () => Result): Result {
  depth++;
  try {
    return action();
  } finally {
    depth--;
  }
}

/** Runs `work` to its end, here and now. */
export function finish<Result>(work: Work<Result>, control: Control = {}): Result {
  // Options that are no object are refused by the work itself, in its first step.
  control ??= {};
  const monitored = depth === 0 && !control.onProgress;
  const running = pieces(work);
  try {
    return unmonitored(() => {
      for (;;) {
        throwIfAborted(control);
        const step = running.next();
        if (step.done) return step.value;
        if (monitored) monitor.progress(step.value);
        else control.onProgress?.(step.value);
      }
    });
  } finally {
    if (monitored) monitor.finished();
  }
}
