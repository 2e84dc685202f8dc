import type { PlannedStop } from "../../model/route";
import { NONE, type ServerView, type VisitRule } from "../rules";

/** Serves until the queue is empty or `limit` are served: k-limited, or exhaustive with no limit. */
export function limited({ lines }: ServerView, { queue, limit }: PlannedStop): VisitRule {
  const line = lines[queue];
  let served = 0;
  return {
    begin: () => void (served = 0),
    next: () => (line.length > 0 && served++ < limit ? queue : NONE),
  };
}
