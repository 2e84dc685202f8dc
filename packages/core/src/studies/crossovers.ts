import { checkOptions } from "../input/checks";
import { reject } from "../input/errors";
import { withDiscipline } from "../model/edit";
import type { AnyPolicy, Policy } from "../model/labels";
import { type AnyModel, type ModelInput, EXACT_DISCIPLINES } from "../model/model";
import { prioritiesOf } from "../model/shorthand";
import { fullness } from "../model/stability";
import { compile, draftOf, isExact, revise } from "../model/system";
import { tabulate } from "../numerics/arrays";
import { type Interval, withInterval } from "../simulation/interval";
import { type Cell, type Report, reportable, reportOf, type Table } from "../text/report";
import { oneOfEachKind, quote, rounded } from "../text/wording";
import { finish, type Work } from "../work/work";
import { axisOf, type Range, type Span } from "./axis";
import { findBoundary } from "./boundary";
import { type AnyMeasure, type Judged, judgedBy, labelOf, objectiveOf } from "./objective";
import { loadOf, namedRivals, rivalLabel, type Rivals } from "./rivals";
import { SAMPLING_OPTIONS, type SamplingOptions } from "./sampling";
import {
  STUDY_OPTIONS,
  type StudyOptions,
  type Sweep,
  type SweepOptions,
  sweepWork,
} from "./sweep";

export interface Crossover<Name = Policy> {
  load: number;
  /** Set if a parameter is varied: its value at the change. For one that takes only whole numbers, the first at which `to` is best. */
  at?: number;
  /** Set for a simulated model: from a load (or value) at which `from` surely wins, to one at which `to` does. */
  interval?: Interval;
  /** The best just below the change. */
  from: Name;
  /** The best just above it. */
  to: Name;
}

export interface Crossovers<Name = Policy> extends Judged {
  /** Set if a parameter is varied: what it is called. Ranges are then of its values, and not of loads. */
  parameter?: string;
  /** The lowest and highest load examined. */
  range: [number, number];
  /** The best at the lowest load, or, if simulated, at the lowest load with a sure winner. */
  first: Name;
  changes: Crossover<Name>[];
  /** Set for a simulated model, or a measure in doubt: the ranges of load in which it is too close to call. */
  undecided?: [number, number][];
  warnings: string[];
  assumptions: string[];
}

export interface CrossoverOptions extends StudyOptions<AnyMeasure>, SamplingOptions {
  /** The values to scan, for a function that builds the model from a parameter. */
  over?: Range;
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

function crossoversReport(result: Crossovers<string>, scan: Sweep<AnyPolicy, string>): Report {
  const { parameter, range, first, changes, undecided, warnings } = result;
  const labels = new Map(scan.series.map((one) => [one.name ?? one.discipline, rivalLabel(one)]));
  const placeOf = ({ load, at = load }: Crossover<string>): number => at;
  const cuts = [range[0], ...(undecided?.flat() ?? changes.map(placeOf)), range[1]];
  const cell = (value: number): Cell => ({ value, text: rounded(value, undecided ? 3 : 5) });
  const rows = cuts.slice(1).flatMap((to, k) => {
    const best = changes.filter((change) => placeOf(change) <= cuts[k]).at(-1)?.to ?? first;
    const label = undecided && k % 2 ? "too close to call" : labels.get(best);
    return to > cuts[k] || (k > 0 && to < range[1]) ? [[cell(cuts[k]), cell(to), label]] : [];
  });
  const kind = scan.series[0].name === undefined ? "discipline" : "rival";
  const columns = [...(parameter ? ["From", "To"] : ["From load", "To load"]), `Best ${kind}`];
  const tables: Table[] = [
    { title: `${labelOf(result)}, by ${parameter ?? "load"}`, columns, rows },
  ];
  if (undecided && changes.length > 0) {
    tables.push({
      title: `Where the best ${kind} changes`,
      columns: [parameter ?? "Load", "From", "To"],
      rows: changes.map((change) => [
        change.interval ? withInterval(placeOf(change), change.interval) : placeOf(change),
        labels.get(change.from),
        labels.get(change.to),
      ]),
    });
  }
  return { tables, warnings, notes: reportOf(scan)!.notes };
}

function winnersOf({ axis, series, best, tooClose }: Sweep): Winner[] {
  return axis.values.map((at, k) => ({
    at,
    best: best[k],
    sure: !tooClose?.[k] && !series.some(({ intervals }) => intervals?.[k]?.warning),
  }));
}

type Subject = AnyModel | ((x: number) => AnyModel);
type Options = CrossoverOptions & { rivals?: Rivals };

/** What a scan varies, over which values, and how narrow bisection makes a bracket around a value. */
interface Scan {
  exact: boolean;
  /** The model, or the first that is built. */
  model: AnyModel;
  range: Pick<SweepOptions, "load" | "over">;
  widthAt(value: number): number;
  /** Set if the parameter takes whole numbers only. */
  whole?: boolean;
}

function takesFractions(build: (x: number) => AnyModel, from: number): boolean {
  try {
    return Boolean(draftOf(build(from + 0.5)));
  } catch {
    return false;
  }
}

function scanOf(subject: Subject, { over, rivals, measure = "mean" }: Options): Scan {
  const varies = typeof subject === "function";
  if (varies !== (over !== undefined)) {
    const remedy = "Give a function that builds the model, and its values as over: { from, to }.";
    reject(
      "over",
      `${varies ? "is missing" : "is given, but the model is no function"}. ${remedy}`,
    );
  }
  const values = varies ? axisOf("over", over, "").values : [];
  const drafts = varies
    ? [values[0], values.at(-1)!].map((x) => draftOf(subject(x)))
    : [compile(subject)];
  const exact = drafts.every((draft) =>
    (rivals
      ? namedRivals(draft, rivals, {}).map((rival) => rival.draft)
      : [draftOf(withDiscipline(draft.model, "exhaustive"))]
    ).every(({ system }) => isExact(system)),
  );
  // A measure function may compute percentiles, so it gets their coarser scan.
  const { steps, edge, width } =
    EFFORT[!exact ? "simulated" : typeof measure === "string" ? "moments" : "percentiles"];
  const { model } = drafts[0];
  if (varies) {
    if (values.length < 2 || values.some((x, k) => x <= values[k - 1])) {
      reject("over", `is ${quote(over)}. Give two or more rising values.`);
    }
    const span = Array.isArray(over) ? undefined : (over as Span);
    const length = values.at(-1)! - values[0];
    const isWhole = (span ? [span.from, span.to] : values).every(Number.isInteger);
    if (isWhole && !takesFractions(subject, values[0])) {
      const scanned = span ? axisOf("over", { points: steps + 1, ...span }, "").values : values;
      const range = { over: [...new Set(scanned.map(Math.round))] };
      return { exact, model, range, widthAt: () => 1, whole: true };
    }
    const range = { over: span ? { points: steps + 1, ...span } : over };
    // A change near 0 in a wide range needs a width of its own size.
    const sizeAt = (x: number): number =>
      span?.scale === "log"
        ? x
        : Math.min(length, 4 * Math.abs(x) + (exact ? 1e-18 : 0.01) * length);
    return { exact, model, range, widthAt: (x) => width * sizeAt(x) };
  }
  // A cart saturates below a load of 1. Chebyshev spacing: the curves turn fastest at the ends.
  const own =
    exact || rivals ? undefined : revise(drafts[0], withDiscipline(model, "exhaustive")).system;
  const top = own ? Math.min(1, own.load / fullness(own)) : 1;
  const load = tabulate(
    steps + 1,
    (k) => top * (0.5 - (0.5 - edge) * Math.cos((Math.PI * k) / steps)),
  );
  if (exact) [load[0], load[steps]] = [edge, 1 - edge];
  return { exact, model, range: { load }, widthAt: () => top * width };
}

export function* crossoversWork(subject: Subject, options: Options = {}): Work<Crossovers> {
  checkOptions(options, ["over", "rivals", ...STUDY_OPTIONS, ...SAMPLING_OPTIONS]);
  const objective = objectiveOf(options);
  const { measure, of, label, batches, seed, rivals } = options;
  const { disciplines = rivals ? undefined : EXACT_DISCIPLINES } = options;
  const { exact, model, range, widthAt, whole } = scanOf(subject, options);
  const varies = typeof subject === "function";
  const shared = { measure, of, class: options.class, label, disciplines, rivals, batches, seed };
  const sweepAt = (where: Scan["range"], onlyRank?: boolean): Work<Sweep> =>
    sweepWork(subject, { ...where, ...shared }, onlyRank) as Work<Sweep>;
  const scan = yield* sweepAt(range, true);

  /** Bisects between two loads, for where `holds` stops being true. */
  function* between(low: Winner, high: Winner, holds: (one: Winner) => boolean): Work<Winner[]> {
    const trialOf = (one: Winner): Winner & { below: boolean } => ({ ...one, below: holds(one) });
    const bracket = yield* findBoundary(
      function* (at) {
        return trialOf(winnersOf(yield* sweepAt(varies ? { over: [at] } : { load: [at] }))[0]);
      },
      (left, right, middle) =>
        right!.at - left!.at > widthAt(middle) && middle > left!.at && middle < right!.at
          ? whole
            ? Math.round(middle)
            : middle
          : undefined,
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
      const at = whole ? after.at : (before.at + after.at) / 2;
      changes.push({
        ...(varies ? { load: loadOf({ draft: draftOf(subject(at)) }), at } : { load: at }),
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
    ...judgedBy(objective, scan),
    ...(varies && { parameter: (options.over as Span).label ?? scan.axis.label }),
    range: [lowest, highest],
    first: (decided[0] ?? winners[0]).best,
    changes,
    ...((!exact || scan.tooClose) && { undecided }),
    warnings: oneOfEachKind(scan.warnings).concat(
      !rivals && prioritiesOf(model).some((entry) => entry.discipline)
        ? "Each discipline here holds for every class, so the model as given, where a class has its own, is not among them. Use sweep to see it too."
        : [],
      decided.length > 0
        ? []
        : `At every ${varies ? "value" : "load"} it is too close to call.${exact ? "" : " Unless the best disciplines are alike here, more batches may tell."}`,
    ),
    assumptions: scan.assumptions,
  };
  return reportable(result, () => crossoversReport(result, scan));
}

/**
 * The loads, or the values of any parameter, at which the best discipline or rival changes: a scan
 * of 201 points (25 for a percentile or a function, 17 in simulation), then bisection. A change that
 * is undone between two of them goes unseen; for a mean, `boundary` proves that there is none.
 *
 * @param subject - A model, which must be stable as given, and whose load is varied; or a function that builds one from
 * each value of `over`. With no exact answer it is simulated, with common random numbers.
 * @param options - The `measure` ("mean") `of` a time ("sojourn"), and the `disciplines` (the paper's three) or `rivals`.
 * @throws InputError if a model or an option is invalid.
 * @example
 * crossovers(paperModel("c")).changes; // at 0.59172 and 0.95105
 * crossovers((s) => pairsModel({ load: 0.5, service: 1, switchover: s }), { over: { from: 0.1, to: 2 } });
 */
export function crossovers(
  subject: ModelInput | ((x: number) => ModelInput),
  options: CrossoverOptions & { rivals: Rivals },
): Crossovers<string>;
export function crossovers(
  subject: ModelInput | ((x: number) => ModelInput),
  options?: CrossoverOptions,
): Crossovers;
export function crossovers(
  model: ModelInput,
  options?: StudyOptions<AnyMeasure> & SamplingOptions,
): Crossovers;
export function crossovers(
  subject: ModelInput | ((x: number) => ModelInput),
  options: Options = {},
): Crossovers<string> {
  return finish(crossoversWork(subject as Subject, options), options);
}
