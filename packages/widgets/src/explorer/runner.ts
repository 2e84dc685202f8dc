import type { Progress } from "@sojourn/core";
import { isLong, pieces, roughly, unmonitored, type Work } from "@sojourn/core/internal";

/** Milliseconds of work between looks at new input, and between reports of progress. */
const [SLICE, PACE] = [30, 150];

export interface Scheduler {
  /** Runs `action` so that it can be interrupted. */
  guard<T>(action: () => T): T;
}

export interface Listener {
  progress(progress: Progress): void;
  done(error?: unknown): void;
}

/** Runs one computation at a time, in slices. Starting another drops what is left of the last. */
export class Runner {
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly scheduler: Scheduler) {}

  get busy(): boolean {
    return this.timer !== undefined;
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  /** The first slice runs at once, and lasts up to `patience` milliseconds. */
  start(work: Work<void>, listener: Listener, patience = SLICE): void {
    const running = pieces(work);
    let reported = performance.now();
    const advance = (until: number): Progress | undefined => {
      for (;;) {
        const step = running.next();
        if (step.done) return undefined;
        if (performance.now() >= until) return step.value;
      }
    };
    const slice = (length: number): void => {
      this.stop();
      let progress: Progress | undefined;
      try {
        progress = this.scheduler.guard(() =>
          unmonitored(() => advance(performance.now() + length)),
        );
      } catch (error) {
        return listener.done(error);
      }
      if (!progress) return listener.done();
      this.timer = setTimeout(() => slice(SLICE));
      if (performance.now() - reported < PACE) return;
      reported = performance.now();
      const left = isLong(progress) ? `, about ${roughly(progress.secondsLeft!)} left` : "";
      listener.progress({ ...progress, stage: progress.stage + left });
    };
    slice(patience);
  }
}
