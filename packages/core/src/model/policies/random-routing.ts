import { reject } from "../../input/errors";
import { indices } from "../../numerics/arrays";
import { listOf, quote } from "../../text/wording";
import { chooser } from "../choice";
import { nextAmong, type PlannedStop, stopsByQueue } from "../route";
import type { CustomPolicy } from "./policy";

type Matrix = readonly (readonly number[])[];

/** Draws the next queue from the row of the one that the server is at. */
export function randomRouting(matrix: Matrix): CustomPolicy["route"] {
  const choosers: (() => number)[] = [];
  return ({ here: { index }, random }) => (choosers[index] ??= chooser(matrix[index], random))();
}

function reachedFrom(start: number, edges: readonly (readonly number[])[]): Set<number> {
  const reached = new Set([start]);
  for (const from of reached) for (const to of edges[from]) reached.add(to);
  return reached;
}

/** Refuses a matrix that, in the long run, can keep the server from a queue in `used` or from every drop-off. */
export function checkReach(
  matrix: Matrix,
  { stops, names }: { stops: readonly PlannedStop[]; names: readonly string[] },
  used: readonly number[],
): void {
  const stopsAt = stopsByQueue(stops, names.length);
  const forward = stops.map(({ queue }, v) =>
    indices(names.length)
      .filter((i) => matrix[queue][i] > 0)
      .map((i) => nextAmong(stopsAt[i], v)),
  );
  const backward = stops.map((): number[] => []);
  forward.forEach((targets, v) => targets.forEach((to) => backward[to].push(v)));
  // Each pass moves on to a stop from which there is no way back, until it is in a closed set.
  const open = reachedFrom(0, forward);
  for (let [from] = open; from !== undefined;) {
    const [after, before] = [forward, backward].map((edges) => reachedFrom(from, edges));
    const further = [...after].find((v) => !before.has(v));
    if (further === undefined) {
      const missed = used
        .filter((i) => !stopsAt[i].some((v) => after.has(v)))
        .map((i) => quote(names[i]));
      if (![...after].some((v) => stops[v].dropOff)) missed.push("a drop-off");
      if (missed.length > 0) {
        const where = `${quote(names[stops[from].queue])} to ${listOf(missed, "or", 5)}`;
        reject("routing", `never leads from ${where}. Give a move there a probability above 0.`);
      }
      for (const v of before) open.delete(v);
    }
    from = further ?? [...open][0];
  }
}
