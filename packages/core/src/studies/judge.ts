import { checkWhole } from "../input/checks";
import { reject } from "../input/errors";
import type { AnyPolicy } from "../model/labels";
import type { AnyModel } from "../model/model";
import { type Compiled, type Draft, isExact, revise } from "../model/system";
import { indices } from "../numerics/arrays";
import { atRest } from "../replay/play";
import { type Playlist, playlistOf, type ReplayedOrders } from "../replay/playlist";
import { checkReplications, replayOn } from "../replay/replay";
import type { Replay } from "../replay/result";
import { doubted, halfWidthOfMean, type Interval } from "../simulation/interval";
import { checkSeed, FEWEST_BATCHES, sampleWork } from "../simulation/simulate";
import { doubtAbout, type Simulation, simulationOf } from "../simulation/simulation";
import type { Sampled, TimeEstimates } from "../simulation/time-estimates";
import type { Solution } from "../solve/solution";
import { ExactSolution } from "../solve/solve";
import { quote } from "../text/wording";
import { stage, type Work } from "../work/work";
import { asSolution } from "./estimated";
import { applied, type Measured, measureOf } from "./measuring";
import { excessOver, indexOfBest, type MeasureFunction, type Objective } from "./objective";

/** For a model that has no exact answer. */
export interface SamplingOptions {
  /** Batches to measure in each simulation. By default what the model needs, from 100,000 to 2,000,000. */
  batches?: number;
  /** 1 by default. */
  seed?: number;
}

/** To judge by real orders, and not by the model's own traffic. */
export interface ReplayingOptions extends SamplingOptions {
  orders?: ReplayedOrders;
  /** As for `replay`. */
  replications?: number;
}

export const SAMPLING_OPTIONS = ["batches", "seed"] as const;
export const REPLAYING_OPTIONS = [...SAMPLING_OPTIONS, "orders", "replications"] as const;

/** Checked options. */
export interface Sampling {
  seed: number;
  batches?: number;
  replications?: number;
  playlist?: Playlist;
}

export type Basis = "exact" | "simulated" | "replayed";

/** A measure's value, however it was found. */
export interface Judgement extends Measured {
  basis: Basis;
  solution: Solution<AnyModel>;
  /** Set where chance plays a part. */
  sampled?: Sampled;
  simulation?: Simulation<AnyPolicy>;
  replay?: Replay;
}

export function samplingOf(
  { batches, seed, orders, replications }: ReplayingOptions,
  draft?: Draft,
): Sampling {
  if (orders === undefined && replications !== undefined) {
    reject(
      "replications",
      `is ${quote(replications)}, but there are no orders to replay. For a longer simulation, set batches.`,
    );
  }
  if (orders !== undefined && batches !== undefined) {
    reject(
      "batches",
      `is ${quote(batches)}, but a replay has its own orders. For narrower intervals, set replications.`,
    );
  }
  return {
    seed: checkSeed(seed),
    batches: batches === undefined ? batches : checkWhole("batches", batches, FEWEST_BATCHES),
    replications: checkReplications(replications),
    playlist: orders === undefined ? orders : playlistOf(orders, draft!.system),
  };
}

/** `draft` edited into `model`, ready to be judged. */
export function prepare(draft: Draft, model: AnyModel, sampling?: Sampling): Compiled {
  return (sampling?.playlist ? atRest : revise)(draft, model);
}

const estimated = (sampled: Sampled): Measured & { sampled: Sampled } => ({
  value: sampled.value,
  sampled,
  warnings: sampled.interval.warning ? [sampled.interval.warning] : [],
});

function* judgeByReplay(
  compiled: Compiled,
  { measure, of }: Objective,
  sampling: Sampling,
): Work<Judgement> {
  if (typeof measure === "function") {
    reject(
      "measure",
      'is a function, which a replay cannot be judged by. Use "mean", "variance" or { quantile }.',
    );
  }
  const replay = yield* replayOn(compiled, sampling.playlist!, { ...sampling, of, steady: false });
  const found = estimated((replay[of] as TimeEstimates).measure(measure));
  const certain = replay.replications === 1 && found.warnings.length === 0;
  const solution = asSolution(compiled.model, replay);
  return { ...found, ...(certain && { sampled: undefined }), basis: "replayed", solution, replay };
}

function* judgeBySimulation(
  compiled: Compiled,
  { measure, of }: Objective,
  sampling: Sampling,
): Work<Judgement> {
  const { simulation, sections } = yield* sampleWork(compiled, sampling);
  const solution = asSolution(compiled.model, simulation);
  /** The jackknife: a function's spread shows as each section is left out in turn. */
  function* leavingOut(own: MeasureFunction): Work<Measured & { sampled: Sampled }> {
    const { value, warnings } = applied(own, solution);
    const byGroup = yield* stage({
      name: "Measuring",
      inputs: indices(sections.length),
      run(k) {
        const rest = simulationOf(
          compiled,
          sections.filter((_, other) => other !== k),
          sampling.seed,
        );
        return (
          value +
          (sections.length - 1) * (value - applied(own, asSolution(compiled.model, rest)).value)
        );
      },
    });
    const half = halfWidthOfMean(byGroup);
    const interval = doubted(
      { low: value - half, high: value + half },
      doubtAbout(compiled.system, sections, "delivery"),
    );
    const found = estimated({ value, interval, byGroup });
    return { ...found, warnings: [...warnings, ...found.warnings] };
  }
  const found =
    typeof measure === "function"
      ? yield* leavingOut(measure)
      : estimated((simulation[of] as TimeEstimates).measure(measure));
  return { ...found, basis: "simulated", solution, simulation };
}

/** Replays if there are orders; else solves, or simulates what cannot be solved. Without `sampling` it only solves. */
export function* judge(
  compiled: Compiled,
  objective: Objective,
  sampling?: Sampling,
): Work<Judgement> {
  if (sampling?.playlist) return yield* judgeByReplay(compiled, objective, sampling);
  if (sampling && !isExact(compiled.system)) {
    return yield* judgeBySimulation(compiled, objective, sampling);
  }
  const solution = new ExactSolution(compiled);
  const { value, warnings } = yield* measureOf(solution, objective);
  return { value, warnings, basis: "exact", solution };
}

/** Tukey's studentised range over its value for two: the best of more rivals wins more often by chance. */
const FOR_RIVALS = [1, 1, 1, 1.21, 1.33];

/** The 95% interval for how much worse `one` is than `best`, if chance plays a part. */
function differenceOf(one: Judgement, best: Judgement, rivals: number): Interval | undefined {
  const [ours, theirs, widening] = [one.sampled, best.sampled, FOR_RIVALS[rivals]];
  const apart = one.value - best.value;
  if (ours && theirs && ours.byGroup.length === theirs.byGroup.length) {
    if (ours.byGroup.length === 1) return { low: -Infinity, high: Infinity };
    const half =
      widening * halfWidthOfMean(ours.byGroup.map((value, k) => value - theirs.byGroup[k]));
    return { low: apart - half, high: apart + half };
  }
  if (!ours && !theirs) return undefined;
  const reach = (sampled: Sampled | undefined, end: "low" | "high"): number =>
    sampled ? widening * Math.abs(sampled.interval[end] - sampled.value) : 0;
  return {
    low: apart - Math.hypot(reach(ours, "low"), reach(theirs, "high")),
    high: apart + Math.hypot(reach(ours, "high"), reach(theirs, "low")),
  };
}

export interface Ranking {
  winner: number;
  /** For each, how much worse than the winner it is as a share of that, with an interval where it is estimated. */
  standings: { excess: number; excessInterval?: Interval; tooClose: boolean }[];
}

export function rank(judgements: readonly Judgement[], { measure }: Objective): Ranking {
  const winner = indexOfBest(
    judgements.map(({ value }) => value),
    measure,
  );
  const best = judgements[winner];
  const standings = judgements.map((one, k) => {
    const apart = k === winner ? undefined : differenceOf(one, best, judgements.length);
    const excess = excessOver(best.value, one.value);
    if (!apart) return { excess, tooClose: false };
    const [low, high] = [apart.low, apart.high].map((end) =>
      excessOver(best.value, best.value + end),
    );
    return {
      excess,
      ...(high < Infinity && { excessInterval: { low, high } }),
      tooClose: apart.low <= 0,
    };
  });
  return { winner, standings };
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
