/** How far a long computation has come in its present stage. */
export interface Progress {
  stage: string;
  done: number;
  total: number;
  /** An estimate, once there is anything to go by. */
  secondsLeft?: number;
  /** Set if there is a far quicker way to a rougher answer. */
  advice?: string;
}

/** One stage of a computation: the same function applied to each of several inputs. */
export interface Stage<Input = unknown, Output = unknown> {
  name: string;
  inputs: readonly Input[];
  run(input: Input): Output;
  /** Set where another thread can rebuild `run`, by the job of this name from this context. */
  portable?: { job: string; context: unknown };
  /** About how long it takes on one thread, if that is known beforehand. */
  seconds?: number;
  /** How many parts of the work, each about as long as the one that this is in, are still to come. */
  later?: number;
  /** Set if an unknown amount of work may follow it, so that no time can be promised. */
  openEnded?: boolean;
  advice?: string;
}

/**
 * A long computation, written once as a generator of stages. Whoever drives it decides whether
 * the stages run at once, in slices between events, or on several threads.
 */
export type Work<Result> = Generator<Stage, Result, unknown[]>;

/** Runs one stage from inside a Work, and gives its outputs in order. */
export function* stage<Input, Output>(description: Stage<Input, Output>): Work<Output[]> {
  return (yield description) as Output[];
}

/** `work`, with the fields that `more` gives added to each of its stages. */
export function* annotated<Result>(
  work: Work<Result>,
  more: (stage: Stage) => Partial<Stage>,
): Work<Result> {
  let step = work.next([]);
  while (!step.done) step = work.next(yield Object.assign({}, step.value, more(step.value)));
  return step.value;
}

/** `work`, which usually takes one stage. If it takes more, it may take any number. */
export function adaptive<Result>(work: Work<Result>): Work<Result> {
  let stages = 0;
  return annotated(work, () => ({ openEnded: stages++ > 0 }));
}

/** `work`, marked for the time estimate as followed by `later` more parts of its length. */
export function followedBy<Result>(later: number, work: Work<Result>): Work<Result> {
  return annotated(work, () => ({ later }));
}
