import { type AnyModel, queueNames, type AnyStop } from "../model/model";
import { stopsOf } from "../model/shorthand";
import type { Compiled } from "../model/system";
import type { Objective } from "../studies/objective";
import { listOf, quote } from "../text/wording";
import type { Freedom } from "./plan-space";

/** What a search that moved stops, and arrived at `found`, could not know. */
export function caveatsOf(
  { model }: Compiled,
  found: AnyModel,
  free: Freedom,
  { of }: Objective,
): string[] {
  if (!free.order && free.extraStops === 0) return [];
  const [before, after] = [model, found].map((one): AnyStop[] => stopsOf(one, queueNames(one)));
  const caveats: string[] = [];
  const own = before
    .filter(({ switchover }) => switchover !== undefined)
    .map(({ queue }) => quote(queue));
  if (!model.travel) {
    caveats.push(
      "This search ignores distance: a switch-over takes the same time wherever it leads. " +
        "Give the model travel times to count the walking.",
    );
  } else if (own.length > 0) {
    caveats.push(
      `This search ignores distance after ${listOf([...new Set(own)], "and", 5)}, where a stop has ` +
        "a switch-over of its own. Remove that to use the travel times.",
    );
  }
  const [was, is] = [before[0].queue, after[0].queue];
  if (of === "delivery" && was !== is && !before.some(({ dropOff }) => dropOff)) {
    caveats.push(
      `Batches are now dropped off on reaching ${quote(is)}, not ${quote(was)}, since the route marks ` +
        "no drop-off. If the depot cannot move, make it a queue that no batch uses, with a stop marked dropOff.",
    );
  }
  return caveats;
}
