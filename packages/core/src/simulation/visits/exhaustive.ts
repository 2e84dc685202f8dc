import type { PlannedStop } from "../../model/route";
import type { Line } from "../line";
import { NONE, type ServerView, type VisitRule } from "../rules";

/** Serves until the queue is empty. */
export class Exhaustive implements VisitRule {
  private readonly line: Line;
  private readonly queue: number;

  constructor({ lines }: ServerView, { queue }: PlannedStop) {
    this.line = lines[queue];
    this.queue = queue;
  }

  begin(): void {}

  next(): number {
    return this.line.length > 0 ? this.queue : NONE;
  }
}
