import { trustworthy } from "../input/errors";
import type { Duration } from "../model/durations/duration";
import { whyInfinite } from "../model/heavy-tails";
import type { System } from "../model/system";
import { meanValues } from "../mva";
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

/** Every mean is linear in the second moments, so it is infinite if it changes with a stand-in for an infinite one. */
function withOtherStandIns(split: System): readonly Position[] {
  const changed = (time: Duration): Duration =>
    time.tailIndex! <= 2 ? { ...time, moment: (order) => 1e3 * time.moment(order) } : time;
  const stops = split.stops.map((stop) => ({ ...stop, switchover: changed(stop.switchover) }));
  return meanValues({ ...split, service: split.service.map(changed), stops }).positions();
}

/** `split` is `system` with its priorities written out as queues, and `positions` are its. */
export function phasesOf(system: System, split: System, positions: readonly Position[]): Phase[] {
  const others = whyInfinite(split, { kind: "sojourn" }, 1) ? withOtherStandIns(split) : undefined;
  const phases = positions.map((position, k) => {
    const { share, waiting } = position;
    if (!(share > 0)) {
      return { name: nameOf(system, position), probability: share, meanWaiting: null };
    }
    const meanWaiting = conditioned(waiting, share, split.ranks);
    if (others) {
      conditioned(others[k].waiting, share, split.ranks).forEach((other, i) => {
        if (other > (1 + 1e-6) * meanWaiting[i] + 1e-9) meanWaiting[i] = Infinity;
      });
    }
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
