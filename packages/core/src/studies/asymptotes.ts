import { InputError } from "../input/errors";
import { withLoad } from "../model/edit";
import type { AnyModel } from "../model/model";
import { demandOf, draftOf, revise } from "../model/system";
import { tabulate } from "../numerics/arrays";
import type { Work } from "../work/work";
import { judge } from "./judge";
import type { Point, PointResults, Study } from "./points";
import { disciplineRivals, loadOf, namedRivals, type Rival, rivalLabel } from "./rivals";

/** The values of a curve's asymptotes at each point of a sweep. One is missing where there is none. */
export interface Asymptotes {
  /** The light-traffic value; for a mean, plus its slope times the load. */
  light?: number[];
  /** The heavy-traffic limit over 1 − ρ, or for a variance over its square. */
  heavy?: number[];
}

/** The asymptotes of each of `series` at `points`, which are loads or arrival rates. */
export function* asymptotesOf(
  { base, rivals: named, disciplines, objective, sampling }: Study,
  series: PointResults["series"],
  points: readonly Point[],
): Work<{ asymptotes: Asymptotes[]; warnings: string[] }> {
  const draft = draftOf(withLoad(base as AnyModel, 0.5));
  const rivals = named
    ? namedRivals(draft, named, {})
    : disciplineRivals(draft, sampling, disciplines);
  // Each point's demand, as a multiple of the draft's.
  const demands = points.map((point) =>
    "load" in point
      ? point.load / 0.5
      : "arrivalRate" in point
        ? point.arrivalRate / demandOf(draft)
        : NaN,
  );
  const asymptotes = tabulate(series.length, (): Asymptotes => ({}));
  const warnings: string[] = [];
  for (const [k, { name, discipline }] of series.entries()) {
    const rival = rivals.find((one) => one.name === name && one.discipline === discipline) as Rival;
    const loads = demands.map((demand) => demand * loadOf(rival));
    try {
      const compiled = revise(rival.draft, withLoad(rival.model, 0.5));
      const light = yield* judge(compiled, { ...objective, limit: "light-traffic" });
      asymptotes[k].light = loads.map((load) => light.value + (light.slope ?? 0) * load);
      const heavy = yield* judge(compiled, { ...objective, limit: "heavy-traffic" });
      const power = objective.measure === "variance" ? 2 : 1;
      asymptotes[k].heavy = loads.map((load) =>
        load < 1 ? heavy.value / (1 - load) ** power : Infinity,
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.push(`${rivalLabel(rival)} lacks an asymptote: ${error.message}`);
    }
  }
  return { asymptotes, warnings };
}
