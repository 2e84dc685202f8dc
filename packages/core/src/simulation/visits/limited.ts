import type { PlannedStop } from "../../model/route";
import type { Line } from "../line";
import { NONE, type ServerView, type VisitRule } from "../rules";

/** Serves until the queue is empty or `limit` customers are served. */
export class Limited implements VisitRule {
  private readonly line: Line;
  private allowed = 0;

  constructor(
    server: ServerView,
    private readonly stop: PlannedStop,
  ) {
    this.line = server.lines[stop.queue];
  }

  begin(): void {
    this.allowed = this.stop.limit;
  }

  next(): number {
    return this.line.length > 0 && this.allowed-- > 0 ? this.stop.queue : NONE;
  }
}
