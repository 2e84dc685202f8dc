import type { PlannedStop } from "../../model/route";
import { wrap } from "../../numerics/arrays";
import { NONE, type ServerView, type VisitRule } from "../rules";

/** At stop `v` of `stops`, serves those who were waiting as the visit `lead` stops earlier began. */
export function gated(
  server: ServerView,
  { queue, lead }: PlannedStop,
  v: number,
  stops: number,
): VisitRule {
  const line = server.lines[queue];
  const stop = wrap(v - lead, stops);
  const cyclesAhead = Math.floor((stop + lead) / stops);
  // For each coming visit, how many had joined the line when its gate closed. An entry left over
  // from before skipped empty cycles admits nobody, which is right, since nobody was waiting.
  const joined = new Float64Array(1 + Math.floor(lead / stops));
  const entry = (cycle: number): number => (joined.length > 1 ? cycle % joined.length : 0);
  let admitted = 0;
  return {
    gate: { stop, close: () => void (joined[entry(server.cycle + cyclesAhead)] = line.joined) },
    begin: () => void (admitted = joined[entry(server.cycle)] - (line.joined - line.length)),
    next: () => (admitted-- > 0 ? queue : NONE),
  };
}
