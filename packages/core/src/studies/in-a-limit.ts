// See docs/methods.md#heavy-traffic.
import { heavyTrafficOf, longSwitchoversOf } from "../asymptotics/fluid-limits";
import { type LightTraffic, lightTrafficOf } from "../asymptotics/light-traffic";
import type { Regime } from "../asymptotics/limit";
import type { BatchTime } from "../input/measure";
import { withLoad } from "../model/edit";
import type { AnyModel } from "../model/model";
import { type Compiled, revise, totalRate } from "../model/system";
import type { Solution } from "../solve/solution";
import { ExactSolution } from "../solve/solve";
import { timesIn } from "./answer";
import type { Objective } from "./objective";

/** At this load, a variance or a percentile has all the digits of its light-traffic limit. */
const NO_LOAD = 1e-12;

/** The times in a limit, as the `Solution` that a study reads. In light traffic it is a whole one. */
export function solutionIn(limit: Regime, compiled: Compiled): Solution<AnyModel> {
  const { model, system } = compiled;
  if (limit === "light-traffic") {
    return new ExactSolution(revise(compiled, withLoad(model, NO_LOAD)));
  }
  const isHeavy = limit === "heavy-traffic";
  const load = isHeavy ? 1 : system.load;
  const traffic = { load, arrivalRate: (totalRate(system) * load) / system.load };
  const times = (isHeavy ? heavyTrafficOf : longSwitchoversOf)(compiled);
  return Object.assign(times, traffic) as unknown as Solution<AnyModel>;
}

export function lightMeanOf(compiled: Compiled, { of, class: name }: Objective): LightTraffic {
  return timesIn<Record<BatchTime, LightTraffic>>(lightTrafficOf(compiled), name)[of];
}
