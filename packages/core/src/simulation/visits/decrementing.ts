import type { PlannedStop } from "../../model/route";
import type { Line } from "../line";
import { NONE, type ServerView, type VisitRule } from "../rules";

/** Serves until the queue is one shorter than the server found it. */
export class Decrementing implements VisitRule {
  private readonly line: Line;
  private toLeave = 0;

  constructor(
    server: ServerView,
    private readonly stop: PlannedStop,
  ) {
    this.line = server.lines[stop.queue];
  }

  begin(): void {
    this.toLeave = Math.max(0, this.line.length - 1);
  }

  next(): number {
    return this.line.length > this.toLeave ? this.stop.queue : NONE;
  }
}
