// See docs/methods.md#light-traffic.
import { withLoad } from "../model/edit";
import { revise } from "../model/system";
import type { Work } from "../work/work";
import { judge, type Measured } from "./judge";
import { type Objective, tieWidth } from "./objective";
import { loadOf, type Rival } from "./rivals";

/** Slopes that differ by less than this share are equal. */
const SAME_SLOPE = 1e-7;
/** A measure that has no slope is compared again where the busiest rival has this load. */
const SMALL_LOAD = 0.005;

/** Of rivals that tie in light traffic, those whose measure rises faster with the demand than another's. */
export function* steeperOf<One extends Measured & { rival: Rival }>(
  tied: readonly One[],
  objective: Objective,
): Work<One[]> {
  if (tied.length < 2) return [];
  const busiest = Math.max(...tied.map(({ rival }) => loadOf(rival)));
  const rises: number[] = [];
  for (const { rival, slope } of tied) {
    const share = loadOf(rival) / busiest;
    if (slope !== undefined) rises.push(slope * share);
    else {
      const loaded = revise(rival.draft, withLoad(rival.model, SMALL_LOAD * share));
      rises.push((yield* judge(loaded, { ...objective, limit: undefined })).value);
    }
  }
  const lowest = Math.min(...rises);
  const width = tied[0].slope === undefined ? tieWidth(objective.measure) : SAME_SLOPE;
  return tied.filter((_, k) => rises[k] - lowest > width * Math.abs(lowest));
}
