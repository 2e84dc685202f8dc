import type { Progress, Stage } from "./stage";

/** Seconds for which a stage must have run before its own pace is believed. Code is slow at first. */
const SETTLED = 0.1;

export const now = (): number => performance.now() / 1000;

/** Follows one computation through its stages, to say how long it has left. */
export class Pace {
  /** The pace of a computation that runs inside the present piece. */
  inner?: Pace;
  readonly started = now();
  private stage?: Stage;
  private done = 0;
  /** When the present part began, and when the last piece ended. */
  private partStarted = this.started;
  private advanced = this.started;
  /** The pace is measured from here. */
  private from = { time: this.started, done: 0 };

  begin(stage: Stage): void {
    this.advanced = now();
    if (stage.later !== this.stage?.later) this.partStarted = this.advanced;
    this.stage = stage;
    this.from = { time: this.advanced, done: (this.done = 0) };
  }

  advance(done: number): void {
    if (done > this.done) this.advanced = now();
    this.done = done;
  }

  /** Seconds since a piece last ended. */
  silence(): number {
    return now() - this.advanced;
  }

  /** Measures the pace afresh, as when more threads have joined. */
  restart(): void {
    const seconds = this.piece();
    if (seconds !== undefined) {
      this.stage = { ...this.stage!, seconds: seconds * this.stage!.inputs.length };
    }
    this.from = { time: this.advanced, done: this.done };
  }

  /** Seconds until the present stage ends. */
  stageLeft(): number | undefined {
    const { stage, inner, done } = this;
    if (!stage) return undefined;
    const [spent, inside] = [this.silence(), inner?.secondsLeft()];
    // With nothing else to go by, all pieces are taken to be like the one under way.
    const each = this.piece() ?? (inside === undefined ? undefined : spent + inside);
    if (each === undefined) return undefined;
    return Math.max(0, stage.inputs.length - done - 1) * each + Math.max(each - spent, inside ?? 0);
  }

  secondsLeft(): number | undefined {
    const left = this.stage?.openEnded ? undefined : this.stageLeft();
    return left === undefined
      ? left
      : left + (this.stage!.later ?? 0) * (now() - this.partStarted + left);
  }

  /** Undefined before the first stage. */
  progress(): Progress | undefined {
    if (!this.stage) return this.inner?.progress();
    const { name, inputs } = this.stage;
    // Between two stages, only the inner computation has progress to report.
    if (this.done === inputs.length && this.inner?.stage) return this.inner.progress();
    const progress: Progress = { stage: name, done: this.done, total: inputs.length };
    const [secondsLeft, advice] = [this.secondsLeft(), this.advice()];
    if (secondsLeft !== undefined) progress.secondsLeft = secondsLeft;
    if (advice !== undefined) progress.advice = advice;
    return progress;
  }

  private advice(): string | undefined {
    return this.stage?.advice ?? this.inner?.advice();
  }

  /** Seconds for one piece. */
  private piece(): number | undefined {
    const { stage, from, advanced, done } = this;
    if (advanced - from.time >= SETTLED) return (advanced - from.time) / (done - from.done);
    return stage!.seconds === undefined ? undefined : stage!.seconds / stage!.inputs.length;
  }
}

/** Whether the work is plainly long enough to show a bar for at once. */
export const isLong = ({ secondsLeft = 0 }: Progress): boolean => secondsLeft > 1.5;

/** Plain labels for the stages that have technical names. */
const PLAIN_NAMES: Record<string, string> = {
  Inverting: "Computing probabilities",
  Cumulants: "Computing moments",
  Moments: "Computing moments",
};

/** Such as "Simulating, 40%, about 2 min left". */
export function progressLabel({ stage, done, total, secondsLeft }: Progress): string {
  const amount =
    total < Infinity ? `${Math.floor((100 * done) / total)}%` : done.toLocaleString("en-US");
  return `${PLAIN_NAMES[stage] ?? stage}, ${amount}${secondsLeft === undefined ? "" : `, about ${roughly(secondsLeft)} left`}`;
}

/** A length of time, to no more digits than an estimate deserves. */
export function roughly(seconds: number): string {
  if (seconds < 90) {
    return `${seconds < 20 ? Math.ceil(seconds) || 1 : 5 * Math.round(seconds / 5)} s`;
  }
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}
