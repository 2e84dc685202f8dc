import type { Stage } from "./stage";

/** Other threads that can take inputs of a stage while this one, which cannot yield, works on it too. */
export interface ThreadPool {
  /**
   * Shares the inputs from `first` on, unless that is not worth the overhead.
   *
   * @param seconds - How long they would take on one thread.
   * @param elapsed - How long the whole computation has run.
   */
  share(stage: Stage, first: number, seconds: number, elapsed: number): SharedStage | undefined;
}

export interface SharedStage {
  /** The index of an input that no thread has taken yet, if there is one. */
  claim(): number | undefined;
  /** What the other threads have finished since the last call. Waits up to `seconds` for any. */
  collect(seconds: number): PieceResult[];
  stop(): void;
}

/** One input's result. Without an output, the other thread failed, and the input has to be run here. */
export type PieceResult = { index: number; output: unknown } | { index: number };
