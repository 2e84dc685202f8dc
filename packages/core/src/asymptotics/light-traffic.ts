// See docs/methods.md#light-traffic.
import { trustworthy } from "../input/errors";
import { withLoad } from "../model/edit";
import { requireFiniteMean } from "../model/heavy-tails";
import type { ModelInput } from "../model/model";
import { assemble, type Compiled, draftOf, revise } from "../model/system";
import { meanValues } from "../mva";
import { sum } from "../numerics/arrays";
import { reportable } from "../text/report";
import { asTime } from "../text/units";
import { type Limit, limitOf } from "./limit";

/** A mean near a load ρ of 0: mean + slope·ρ, to first order. */
export interface LightTraffic {
  /** What the time is, such as "Batch sojourn time". */
  readonly name: string;
  readonly mean: number;
  readonly slope: number;
}

/** The slope is a forward difference of fifth order, with this step and these weights. */
const STEP = 1e-3;
const WEIGHTS = [5, -5, 10 / 3, -5 / 4, 1 / 5];
/** What a load this low adds to a mean is lost in rounding, unless the mean is otherwise 0. */
const LEAST_LOAD = 1e-18;
/** A slope below this share of the mean is rounding. */
const FLAT = 1e-9;

export function lightTrafficOf(compiled: Compiled): Limit<LightTraffic> {
  const columns = ["Mean at no load", "Slope in the load"];
  const { timeUnit } = compiled.system;
  const cells = ({ name, mean, slope }: LightTraffic): ReturnType<typeof asTime>[] => [
    name,
    asTime(mean, timeUnit),
    asTime(slope, timeUnit),
  ];
  return limitOf<LightTraffic>(compiled, {
    limit: "light-traffic",
    title: "In light traffic",
    note: "At a small load ρ, each mean is about its value at no load plus ρ times its slope.",
    columns,
    cells,
    prepare(split) {
      requireFiniteMean(split, { kind: "sojourn" }, "light-traffic limit");
      const [idle, ...loaded] = [0, ...WEIGHTS].map((_, k) =>
        meanValues(assemble({ ...split, traffic: { load: k * STEP || LEAST_LOAD } })),
      );
      return (subject, name) => {
        const least = trustworthy(idle.of(subject), "mean at no load");
        const rises = loaded.map((means, k) => WEIGHTS[k] * (means.of(subject) - least));
        const slope = sum(rises) / STEP;
        const mean = least < 2 * LEAST_LOAD * slope ? 0 : least;
        const time = { name, mean, slope: Math.abs(slope) < FLAT * mean ? 0 : slope };
        return reportable(time, () => ({
          tables: [{ columns: ["Time", ...columns], rows: [cells(time)] }],
        }));
      };
    },
  });
}

/**
 * The mean of each wait and batch time as the load falls to 0, and its slope in the load there. The
 * slope is right to about 1e-9 of the mean.
 *
 * @param model - One that `solve` takes. Its load is ignored.
 * @throws InputError if the model is invalid or has no exact answer, or its means are infinite.
 * @example
 * const { mean, slope } = lightTraffic(paperModel("c")).sojourn;
 */
export function lightTraffic(model: ModelInput): Limit<LightTraffic> {
  const draft = draftOf(model);
  return lightTrafficOf(revise(draft, withLoad(draft.model, 0.5)));
}
