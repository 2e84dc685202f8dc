// The one way in which a study gets a number from a model: by solving, simulating or replaying it.
import type { ExactDistribution } from "../distribution/exact";
import { ROUGH_TOLERANCE } from "../distribution/point";
import { InputError, reject } from "../input/errors";
import { BATCH_TIMES, type BatchTime } from "../input/measure";
import { classIndex, classNames } from "../model/classes";
import { requireFinite } from "../model/heavy-tails";
import type { AnyPolicy } from "../model/labels";
import type { AnyModel } from "../model/model";
import { Overloaded } from "../model/stability";
import { type Compiled, type Draft, isExact, revise } from "../model/system";
import { indices } from "../numerics/arrays";
import {
  doubtAboutReplay,
  type Played,
  playedIn,
  replayedTime,
  runsOf,
  withoutTraffic,
} from "../replay/play";
import { replayOn } from "../replay/replay";
import type { Replay } from "../replay/result";
import { doubted, halfWidthOfMean } from "../simulation/interval";
import { sampleWork } from "../simulation/simulate";
import { doubtAbout, type Simulation, simulationOf } from "../simulation/simulation";
import type { Sampled, TimeEstimates } from "../simulation/time-estimates";
import type { Solution } from "../solve/solution";
import { ExactSolution } from "../solve/solve";
import { quote, rounded } from "../text/wording";
import { collectWarnings, stage, type Work } from "../work/work";
import { type Answer, asSolution, type Basis, timesIn, WHAT_IS_ESTIMATED } from "./answer";
import { lightMeanOf, solutionIn } from "./in-a-limit";
import type { AnyMeasure, MeasureFunction, Objective } from "./objective";
import type { Sampling } from "./sampling";

/** A measure's value, with a warning if it is less exact than usual. */
export interface Measured {
  value: number;
  /** Set where chance plays a part. */
  sampled?: Sampled;
  /** Set for an exact value that is rough or was warned of: an estimate of its error. */
  error?: number;
  /** Set for a mean in light traffic: its slope in the load. */
  slope?: number;
  warnings: string[];
}

/** A measure's value, and the answer that it was read from. */
export interface Judgement extends Measured {
  basis: Basis;
  answer: Answer;
  solution: Solution<AnyModel>;
  simulation?: Simulation<AnyPolicy>;
  replay?: Replay;
}

function apply(measure: MeasureFunction, solution: Solution<AnyModel>): Measured {
  try {
    const {
      result: value,
      warnings,
      relativeError,
    } = collectWarnings(() => measure(solution as Solution));
    const error = Math.abs(value) * relativeError || Infinity;
    if (Number.isFinite(value)) return { value, warnings, ...(warnings.length > 0 && { error }) };
    const where = `${solution.discipline} service at load ${rounded(solution.load ?? 0)}`;
    const remedy = "Make it give a finite number, such as solution.queues[0].wait.mean.";
    return reject("measure", `gave ${quote(value)} for ${where}. ${remedy}`);
  } catch (error) {
    if (!(error instanceof TypeError) || solution instanceof ExactSolution) throw error;
    return reject(
      "measure",
      `failed (${error.message}). It may have read what is known only for an exact solution, and this one is estimated. ${WHAT_IS_ESTIMATED}`,
    );
  }
}

/** The nearly independent parts of a run, from whose spread a measure function gets its interval. */
interface Groups {
  count: number;
  /** Group `k`'s estimate of a measure function, given its `value` on the whole run. */
  estimate(k: number, measure: MeasureFunction, value: number): number;
  doubt(): string | undefined;
}

function* estimate(
  solution: Solution<AnyModel>,
  answer: Answer,
  { measure, of, class: name }: Objective,
  groups: Groups,
): Work<Measured> {
  const flagged = (sampled: Sampled, warnings: string[] = []): Measured => ({
    value: sampled.value,
    sampled,
    warnings: [...new Set(warnings.concat(sampled.interval.warning ?? []))],
  });
  if (typeof measure !== "function") {
    return flagged(
      (timesIn<Pick<Answer, BatchTime>>(answer, name)[of] as TimeEstimates).measure(measure),
    );
  }
  const { value, warnings } = apply(measure, solution);
  const byGroup = yield* stage({
    name: "Measuring",
    inputs: indices(groups.count),
    run: (k) => groups.estimate(k, measure, value),
  });
  const half = halfWidthOfMean(byGroup);
  const interval = doubted(
    { low: value - half, high: value + half },
    groups.doubt() ?? warnings[0],
  );
  return flagged({ value, interval, byGroup }, warnings);
}

function* bySolving(compiled: Compiled, objective: Objective): Work<Judgement> {
  const { measure, of, class: name, rough, limit } = objective;
  const solution = limit ? solutionIn(limit, compiled) : new ExactSolution(compiled);
  if (limit === "light-traffic" && measure === "mean") {
    const { mean: value, slope } = lightMeanOf(compiled, objective);
    return { value, slope, warnings: [], basis: "exact", answer: solution, solution };
  }
  const time = timesIn<Pick<Solution, BatchTime>>(solution, name)[of] as ExactDistribution;
  let found: Measured = { value: 0, warnings: [] };
  if (typeof measure === "function") found = apply(measure, solution);
  else if (measure === "mean") found.value = time.mean;
  else if (measure === "variance") found.value = yield* time.varianceWork();
  else {
    const at = [measure.quantile];
    const estimates = yield* time.estimateWork(
      "quantile",
      at,
      rough ? { tolerance: ROUGH_TOLERANCE } : {},
    );
    found = {
      value: estimates[0].value,
      warnings: time.shortfall("quantile", at, estimates),
      ...((rough || !estimates[0].converged) && { error: estimates[0].error }),
    };
  }
  return {
    value: found.value,
    error: found.error,
    warnings: found.warnings,
    basis: "exact",
    answer: solution,
    solution,
  };
}

function* bySimulating(
  compiled: Compiled,
  objective: Objective,
  sampling: Sampling,
): Work<Judgement> {
  const { class: name } = objective;
  if (name !== undefined) classIndex(classNames(compiled.system), name);
  const { simulation, sections } = yield* sampleWork(compiled, sampling);
  if (name !== undefined && !simulation.classes!.some((one) => one.name === name)) {
    reject(
      "class",
      `is ${quote(name)}, but no batch of that class came in the run. Use more batches.`,
    );
  }
  const solution = asSolution(compiled.model, simulation);
  const found = yield* estimate(solution, simulation, objective, {
    count: sections.length,
    // The jackknife's pseudo-value, from the run without section k.
    estimate(k, measure, value) {
      const others = sections.filter((_, other) => other !== k);
      const rest = asSolution(compiled.model, simulationOf(compiled, others, sampling.seed));
      return value + others.length * (value - apply(measure, rest).value);
    },
    doubt: () => doubtAbout(compiled.system, sections, "delivery"),
  });
  return { ...found, basis: "simulated", answer: simulation, solution, simulation };
}

function* byReplaying(
  compiled: Compiled,
  objective: Objective,
  sampling: Sampling,
): Work<Judgement> {
  const stream = sampling.stream!;
  if (objective.class !== undefined && stream.classes.length === 0) {
    reject(
      "class",
      `is ${quote(objective.class)}, but the orders have no classes. Read them with the option class.`,
    );
  }
  const settings = { ...sampling, of: objective.of, steady: false };
  const { replay, played } = yield* replayOn(compiled, stream, settings);
  const solution = asSolution(compiled.model, replay);
  const found = yield* estimate(solution, replay, objective, {
    count: played.replications,
    // Replication k by itself.
    estimate(k, measure) {
      const [sojourn, delivery] = BATCH_TIMES.map((of) => runsOf(played, of)[k]);
      const one = { sojourn, delivery, replications: 1, random: false };
      const timesOf = (some: Played): Pick<Answer, BatchTime> => ({
        sojourn: replayedTime(some, "sojourn"),
        delivery: replayedTime(some, "delivery"),
      });
      const classes = replay.classes?.map((own) => ({
        ...own,
        ...timesOf(playedIn(one, stream, stream.classes.indexOf(own.name))),
      }));
      return apply(measure, asSolution(compiled.model, { ...replay, ...timesOf(one), classes }))
        .value;
    },
    doubt: () => doubtAboutReplay(played),
  });
  if (!played.random) delete found.sampled;
  return { ...found, basis: "replayed", answer: replay, solution, replay };
}

/** Replays if there are orders; else solves, or simulates what cannot be solved. Without `sampling` it only solves. */
export function judge(
  compiled: Compiled,
  objective: Objective,
  sampling?: Sampling,
): Work<Judgement> {
  if (sampling?.stream) return byReplaying(compiled, objective, sampling);
  requireFinite(compiled.system, objective.measure);
  if (sampling && !objective.limit && !isExact(compiled.system)) {
    return bySimulating(compiled, objective, sampling);
  }
  return bySolving(compiled, objective);
}

/** Whether an error says that the traffic is too much for a server, a cart or a visit limit. */
export const isInstability = (error: unknown): error is InputError =>
  error instanceof Overloaded ||
  (error instanceof InputError && error.problems[0].field === "arrivalRate");

/** Judges `model`, which is `draft` after an edit. If it is unstable, gives the error that says so. */
export function* judgeEdit(
  draft: Draft,
  model: AnyModel,
  objective: Objective,
  sampling?: Sampling,
): Work<Judgement | InputError> {
  try {
    const compiled = (sampling?.stream ? withoutTraffic : revise)(draft, model);
    return yield* judge(compiled, objective, sampling);
  } catch (error) {
    if (isInstability(error)) return error;
    throw error;
  }
}

/** As `judgeEdit`, but an exact percentile is left rough where that `decides` the question. */
export function* judgeEnough(
  draft: Draft,
  model: AnyModel,
  objective: Objective,
  sampling: Sampling | undefined,
  decides: (value: number, error: number) => boolean,
): Work<Judgement | InputError> {
  const found = yield* judgeEdit(draft, model, { ...objective, rough: true }, sampling);
  if (found instanceof InputError || !isRough(found, objective)) return found;
  if (decides(found.value, found.error!)) return found;
  return yield* judgeEdit(draft, model, objective, sampling);
}

/** Whether `rough` makes a difference to how `judgement` is found. */
export const isRough = ({ basis }: Judgement, { measure }: Objective): boolean =>
  basis === "exact" && typeof measure === "object";

/** The notes on assumed distributions that apply to `judgements`. Exact means never rest on one. */
export function assumptionsFor(
  { assumptions }: Draft,
  measure: AnyMeasure,
  judgements: readonly Judgement[],
): string[] {
  const exact = judgements.every(({ basis }) => basis === "exact");
  const replayed = judgements.flatMap(({ replay }) => replay?.assumptions ?? []);
  return measure === "mean" && exact ? [] : [...new Set([...replayed, ...assumptions])];
}

/** How the estimates among `judgements` were found. */
export function samplingNotes(
  judgements: readonly Pick<Judgement, "simulation" | "replay">[],
): string[] {
  const { simulation, replay } = judgements.find((one) => one.simulation ?? one.replay) ?? {};
  const count = (value: number): string => value.toLocaleString("en-US");
  if (simulation) {
    return [
      `What has no exact answer is simulated, with common random numbers and seed ${simulation.seed}. Intervals are at 95%.`,
    ];
  }
  if (!replay) return [];
  const runs = `, ${replay.replications} times with common random numbers and seed ${replay.seed}. Intervals are at 95%`;
  return [`${count(replay.orders)} orders are replayed${replay.replications > 1 ? runs : ""}.`];
}
