import { trustworthy } from "../input/errors";
import type { System } from "../model/system";
import type { Position } from "../mva/positions";
import { tabulate, wrap } from "../numerics/arrays";
import { reportable } from "../text/report";
import type { Phase } from "./solution";

/** What the server does there, such as "switch to Q2, visit Q2". */
function nameOf({ names, stops }: System, { from, to }: Position): string {
  const deeds = tabulate(to - from, (k) => {
    const t = from + k;
    const name = names[stops[wrap(Math.ceil(t / 2), stops.length)].queue];
    return t % 2 === 0 ? `visit ${name}` : `switch to ${name}`;
  });
  return deeds.join(", ");
}

/** By queue of the model, where each is `ranks` queues in `joint`. */
function conditioned(joint: Float64Array, share: number, ranks: number): number[] {
  const means: number[] = [];
  for (let i = 0; i < joint.length; i += ranks) {
    let total = 0;
    for (let rank = 0; rank < ranks; rank++) total += joint[i + rank];
    means.push(trustworthy(total / share, "mean queue length"));
  }
  return means;
}

export function phasesOf(system: System, positions: readonly Position[]): Phase[] {
  const phases = positions.map((position) => {
    const { share, waiting } = position;
    const meanWaiting =
      share > 0 ? conditioned(waiting, share, waiting.length / system.size) : null;
    return { name: nameOf(system, position), probability: share, meanWaiting };
  });
  return reportable(phases, () => {
    const columns = ["Server", "Share of time", ...system.names];
    const rows = phases.map(({ name, probability, meanWaiting }) => [
      name,
      probability,
      ...(meanWaiting ?? []),
    ]);
    return { tables: [{ title: "Mean number waiting, by server position", columns, rows }] };
  });
}
