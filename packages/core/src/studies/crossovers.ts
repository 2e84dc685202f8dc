import { checkOptions } from "../input/checks";
import { withDiscipline } from "../model/edit";
import { type Policy, POLICY_LABELS } from "../model/labels";
import { type AnyModel, type ModelInput, EXACT_DISCIPLINES } from "../model/model";
import { prioritiesOf } from "../model/shorthand";
import { fullness } from "../model/stability";
import { compile, isExact, revise } from "../model/system";
import { tabulate } from "../numerics/arrays";
import { type Interval, withInterval } from "../simulation/interval";
import { type Cell, type Report, reportable, reportOf, type Table } from "../text/report";
import { oneOfEachKind, rounded } from "../text/wording";
import { finish, type Work } from "../work/work";
import { findBoundary } from "./boundary";
import { type AnyMeasure, type Judged, judgedBy, labelOf, objectiveOf } from "./objective";
import { SAMPLING_OPTIONS, type SamplingOptions } from "./sampling";
import { STUDY_OPTIONS, type StudyOptions, type Sweep, sweepWork } from "./sweep";

export interface Crossover {
  load: number;
  /** Set for a simulated model: from a load at which `from` surely wins, to one at which `to` does. */
  interval?: Interval;
  /** The best discipline just below this load. */
  from: Policy;
  /** The best just above it. */
  to: Policy;
}

export interface Crossovers extends Judged {
  /** The lowest and highest load examined. */
  range: [number, number];
  /** The best discipline at the lowest load, or, if simulated, at the lowest load with a sure winner. */
  first: Policy;
  changes: Crossover[];
  /** Set for a simulated model, or a measure in doubt: the ranges of load in which it is too close to call. */
  undecided?: [number, number][];
  warnings: string[];
  assumptions: string[];
}

/** The best discipline at one load, and whether its lead is beyond chance. */
interface Winner {
  at: number;
  best: Policy;
  sure: boolean;
}

/** The steps of the scan, its distance from no load and from saturation, and the width that bisection reaches. */
const EFFORT = {
  moments: { steps: 200, edge: 0.001, width: 1e-10 },
  percentiles: { steps: 24, edge: 0.01, width: 1e-6 },
  simulated: { steps: 16, edge: 0.05, width: 0.004 },
};

function crossoversReport(result: Crossovers, notes: readonly string[]): Report {
  const { range, first, changes, undecided, warnings } = result;
  const cuts = [range[0], ...(undecided?.flat() ?? changes.map(({ load }) => load)), range[1]];
  const cell = (load: number): Cell => ({ value: load, text: rounded(load, undecided ? 3 : 5) });
  const rows = cuts.slice(1).flatMap((to, k) => {
    const best = changes.filter(({ load }) => load <= cuts[k]).at(-1)?.to ?? first;
    const label = undecided && k % 2 ? "too close to call" : POLICY_LABELS[best];
    return to > cuts[k] || (k > 0 && to < range[1]) ? [[cell(cuts[k]), cell(to), label]] : [];
  });
  const columns = ["From load", "To load", "Best discipline"];
  const tables: Table[] = [{ title: `${labelOf(result)}, by load`, columns, rows }];
  if (undecided && changes.length > 0) {
    tables.push({
      title: "Where the best discipline changes",
      columns: ["Load", "From", "To"],
      rows: changes.map(({ load, interval, from, to }) => [
        interval ? withInterval(load, interval) : load,
        POLICY_LABELS[from],
        POLICY_LABELS[to],
      ]),
    });
  }
  return { tables, warnings, notes };
}

function winnersOf({ axis, series, best, tooClose }: Sweep): Winner[] {
  return axis.values.map((at, k) => ({
    at,
    best: best[k],
    sure: !tooClose?.[k] && !series.some(({ intervals }) => intervals?.[k]?.warning),
  }));
}

export function* crossoversWork(
  model: AnyModel,
  options: StudyOptions<AnyMeasure> & SamplingOptions = {},
): Work<Crossovers> {
  checkOptions(options, [...STUDY_OPTIONS, ...SAMPLING_OPTIONS]);
  const objective = objectiveOf(options);
  const { measure, of, label, batches, seed, disciplines = EXACT_DISCIPLINES } = options;
  const compiled = compile(model);
  const { system } = revise(compiled, withDiscipline(compiled.model, "exhaustive"));
  const exact = isExact(system);
  const sweepAt = (load: number[], onlyRank?: boolean): Work<Sweep> =>
    sweepWork(
      model,
      { load, measure, of, class: options.class, label, disciplines, batches, seed },
      onlyRank,
    ) as Work<Sweep>;
  // A measure function may compute percentiles, so it gets their coarser scan.
  const { steps, edge, width } =
    EFFORT[
      !exact ? "simulated" : typeof objective.measure === "string" ? "moments" : "percentiles"
    ];
  // A cart saturates below a load of 1. Chebyshev spacing: the curves turn fastest at the ends.
  const top = exact ? 1 : Math.min(1, system.load / fullness(system));
  const scan = yield* sweepAt(
    tabulate(steps + 1, (k) => top * (0.5 - (0.5 - edge) * Math.cos((Math.PI * k) / steps))),
    true,
  );

  /** Bisects between two loads, for where `holds` stops being true. */
  function* between(low: Winner, high: Winner, holds: (one: Winner) => boolean): Work<Winner[]> {
    const trialOf = (one: Winner): Winner & { below: boolean } => ({ ...one, below: holds(one) });
    const bracket = yield* findBoundary(
      function* (at) {
        return trialOf(winnersOf(yield* sweepAt([at]))[0]);
      },
      (left, right, middle) => (right!.at - left!.at > top * width ? middle : undefined),
      [low, high].map(trialOf),
    );
    return bracket as Winner[];
  }

  // Of many loads, one may look sure by chance, so it needs a sure neighbour.
  const winners = winnersOf(scan).map((one, k, all) => ({
    ...one,
    sure: one.sure && Boolean(all[k - 1]?.sure || all[k + 1]?.sure),
  }));
  const decided = winners.filter(({ sure }) => sure);
  const [lowest, highest] = [winners[0].at, winners.at(-1)!.at];
  const changes: Crossover[] = [];
  const undecided: [number, number][] = [];
  if (!winners[0].sure) undecided.push([lowest, decided[0]?.at ?? highest]);
  for (const [k, end] of decided.slice(1).entries()) {
    let low = decided[k];
    if (low.best === end.best && winners[winners.indexOf(low) + 1] !== end) {
      undecided.push([low.at, end.at]);
    }
    // A third discipline may win in between, so go on from each change found.
    while (low.best !== end.best) {
      const from = low.best;
      const [left, next] = yield* between(low, end, ({ best, sure }) => sure && best === from);
      const [, right] =
        next.sure && next.best !== from
          ? [left, next]
          : yield* between(next, end, ({ best, sure }) => !sure || best === from);
      const [before, after] = yield* between(left, right, ({ best }) => best === from);
      const interval = { low: left.at, high: right.at };
      changes.push({
        load: (before.at + after.at) / 2,
        from,
        to: right.best,
        ...((!exact || left.at < before.at || after.at < right.at) && { interval }),
      });
      undecided.push([left.at, right.at]);
      low = right;
    }
  }
  if (decided.length > 0 && !winners.at(-1)!.sure) undecided.push([decided.at(-1)!.at, highest]);

  const result: Crossovers = {
    ...judgedBy(objective, compiled.model),
    range: exact ? [edge, 1 - edge] : [lowest, highest],
    first: (decided[0] ?? winners[0]).best,
    changes,
    ...((!exact || scan.tooClose) && { undecided }),
    warnings: oneOfEachKind(scan.warnings).concat(
      prioritiesOf(compiled.model).some((entry) => entry.discipline)
        ? "Each discipline here holds for every class, so the model as given, where a class has its own, is not among them. Use sweep to see it too."
        : [],
      decided.length > 0
        ? []
        : `At every load it is too close to call.${exact ? "" : " Unless the best disciplines are alike here, more batches may tell."}`,
    ),
    assumptions: scan.assumptions,
  };
  return reportable(result, () => crossoversReport(result, reportOf(scan)!.notes!));
}

/**
 * The loads at which the best discipline changes: a scan of 201 loads (25 for a percentile or a
 * function, 17 in simulation), then bisection. A change that is undone between two of them goes unseen.
 *
 * @param model - It must be stable as given; its load is otherwise ignored. With no exact answer it is simulated, with common random numbers.
 * @param options - The `measure` ("mean") `of` a time ("sojourn"), and the `disciplines` (the paper's three).
 * @throws InputError if the model or an option is invalid.
 * @example
 * crossovers(paperModel("c")).changes; // at 0.59172 and 0.95105
 */
export function crossovers(
  model: ModelInput,
  options: StudyOptions<AnyMeasure> & SamplingOptions = {},
): Crossovers {
  return finish(crossoversWork(model as AnyModel, options), options);
}
