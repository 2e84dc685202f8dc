import type { PlannedStop } from "../../model/route";
import { NONE, type ServerView, type VisitRule } from "../rules";

/** Serves until the queue is one shorter than the server found it. */
export function decrementing({ lines }: ServerView, { queue }: PlannedStop): VisitRule {
  const line = lines[queue];
  let toLeave = 0;
  return {
    begin: () => void (toLeave = Math.max(0, line.length - 1)),
    next: () => (line.length > toLeave ? queue : NONE),
  };
}
