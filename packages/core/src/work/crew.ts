import type { Stage } from "./stage";

/** Other threads that can help with a stage while this one, which cannot yield, works on it too. */
export interface Crew {
  /**
   * Sets helpers to work on the inputs from `first` on, if `seconds` of work are worth it in a
   * computation that has lasted `elapsed` seconds.
   */
  enlist(stage: Stage, first: number, seconds: number, elapsed: number): Shift | undefined;
}

/** The helpers at work on one stage. */
export interface Shift {
  /** The index of an input that nobody has taken yet, if there is one. */
  claim(): number | undefined;
  /** What they have finished since the last call, after waiting up to so many seconds for any. */
  collect(wait: number): Handed[];
  dismiss(): void;
}

/** One input's result. Without an output, the helper failed, and the input has to be run here. */
export type Handed = { index: number; output: unknown } | { index: number };
