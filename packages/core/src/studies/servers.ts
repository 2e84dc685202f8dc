import { checkOptions, checkPositive } from "../input/checks";
import { reject } from "../input/errors";
import { limits } from "../input/limits";
import type { Measure } from "../input/measure";
import { withArrivalRate, without } from "../model/edit";
import type { AnyModel, Dispatch } from "../model/model";
import { Overloaded } from "../model/stability";
import { draftOf } from "../model/system";
import { sum } from "../numerics/arrays";
import { meanOver, totalsOf } from "../replay/playlist";
import { type Interval, withInterval } from "../simulation/interval";
import { formatCell, type Report, reportable } from "../text/report";
import { counted, rounded } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, followedBy, type Work } from "../work/work";
import {
  type Basis,
  judge,
  type Judgement,
  prepare,
  REPLAYING_OPTIONS,
  type ReplayingOptions,
  samplingNotes,
  samplingOf,
} from "./judge";
import {
  type AnyMeasure,
  asMeasured,
  assumptionsFor,
  type Judged,
  judgedBy,
  labelOf,
  OBJECTIVE_OPTIONS,
  objectiveOf,
  type ObjectiveOptions,
} from "./objective";

export interface StaffingOptions<Measures = Measure>
  extends ObjectiveOptions<Measures>, ReplayingOptions, Control {
  /** The most that the measure may be. */
  target: number;
}

/** What a number of servers does. */
export interface StaffingTrial {
  servers: number;
  /** Of each. Null for orders that all came at one moment. */
  load: number | null;
  /** Null where it is unstable. */
  value: number | null;
  interval?: Interval;
  verdict: "kept" | "missed" | "too close to call" | "unstable";
}

export interface Staffing extends Judged {
  target: number;
  /** The fewest that surely keep the promise. */
  servers: number;
  dispatch: Dispatch;
  /** The measure with them. */
  value: number;
  interval?: Interval;
  basis: Basis;
  /** Whether fewer might keep it too. */
  tooClose: boolean;
  /** By rising number, always with one fewer among them. */
  trials: StaffingTrial[];
  /** The model with that many servers. */
  model: AnyModel;
  warnings: string[];
  assumptions: string[];
}

/** Below this load a server has as good as nothing to do, and more of them cannot help. */
const IDLE = 0.005;

function staffingReport(result: Staffing, notes: readonly string[]): Report {
  const { target, servers, dispatch, trials, warnings, assumptions } = result;
  const rows = trials.map(({ value, interval, ...trial }) => [
    trial.servers,
    trial.load && { value: trial.load, text: rounded(trial.load, 3) },
    asMeasured(interval ? withInterval(value!, interval) : value, result),
    trial.verdict,
  ]);
  const table = {
    title: `${labelOf(result)} at most ${formatCell(asMeasured(target, result))}: ${counted(servers, "server")}${servers > 1 ? `, with ${dispatch} dispatch` : ""}`,
    columns: ["Servers", "Load of each", labelOf(result), "Promise"],
    rows,
    highlight: trials.findIndex((trial) => trial.servers === servers),
  };
  return { tables: [table], warnings, notes: [...notes, ...assumptions] };
}

export function* fewestServersWork(
  model: AnyModel,
  options: StaffingOptions<AnyMeasure>,
): Work<Staffing> {
  checkOptions(options, ["target", ...OBJECTIVE_OPTIONS, ...REPLAYING_OPTIONS, ...CONTROL_OPTIONS]);
  const [target, objective] = [checkPositive("target", options.target), objectiveOf(options)];
  const draft = draftOf(model);
  const sampling = samplingOf(options, draft);
  const { playlist } = sampling;
  const { service, batches, servers: given } = draft.system;
  const times = service.map(({ mean }) => mean);
  const work = sum(times.map((mean, i) => mean * batches.meanCount[i]));
  const rate = draft.model.arrivalRate ?? (given * draft.model.load!) / work;
  /** The servers that the work alone would keep busy. */
  const offered = playlist
    ? (playlist.rate ?? 0) * meanOver(playlist, totalsOf(playlist, times))
    : rate * work;
  const staffed = (servers: number): AnyModel => ({
    ...withArrivalRate(draft.model, rate),
    servers,
  });

  const trials = new Map<number, StaffingTrial & { judgement?: Judgement }>();
  function* keeps(servers: number): Work<boolean> {
    const load = offered / servers || null;
    try {
      if (!playlist && load! > limits.load) throw new Overloaded("load", "is 1 or more.");
      const judgement = yield* followedBy(
        1,
        judge(prepare(draft, staffed(servers), sampling), objective, sampling),
      );
      const { value, sampled } = judgement;
      const { low, high } = sampled?.interval ?? { low: value, high: value };
      const verdict = high <= target ? "kept" : low > target ? "missed" : "too close to call";
      trials.set(servers, {
        servers,
        load,
        value,
        ...(sampled && { interval: sampled.interval }),
        verdict,
        judgement,
      });
    } catch (error) {
      if (!(error instanceof Overloaded)) throw error;
      trials.set(servers, { servers, load, value: null, verdict: "unstable" });
    }
    return trials.get(servers)!.verdict === "kept";
  }

  // From the fewest that can carry the work, in steps that double; then bisection.
  let [missing, enough] = [0, Math.min(limits.servers, Math.floor(offered) + 1)];
  for (let step = 1; !(yield* keeps(enough)); step *= 2) {
    const { value } = trials.get(enough)!;
    const eachAlone = playlist
      ? enough >= 4 * playlist.kindOf.length
      : value !== null && offered / enough < IDLE;
    if (eachAlone || enough === limits.servers) {
      const outcome =
        value === null
          ? "the system is unstable"
          : `the result is ${formatCell(asMeasured(value, judgedBy(objective, draft.model)))}`;
      reject(
        "target",
        `is ${target}, but even with ${counted(enough, "server")} ${outcome}. Raise it, or shorten the times.`,
      );
    }
    [missing, enough] = [enough, Math.min(limits.servers, enough + step)];
  }
  while (enough - missing > 1) {
    const middle = missing === 0 ? enough - 1 : (missing + enough) >> 1;
    if (yield* keeps(middle)) enough = middle;
    else missing = middle;
  }

  const judgement = trials.get(enough)!.judgement!;
  const fewer = trials.get(enough - 1);
  const tooClose = fewer?.verdict === "too close to call";
  const warnings = [
    ...draft.warnings,
    ...(judgement.replay?.warnings ?? []),
    ...judgement.warnings,
    ...(tooClose
      ? [
          ...fewer.judgement!.warnings,
          `Whether ${counted(enough - 1, "server")} would do is too close to call. More ${playlist ? "replications" : "batches"} may tell.`,
        ]
      : []),
  ];
  const all = [...trials.values()].sort((a, b) => a.servers - b.servers);
  const result: Staffing = {
    ...judgedBy(objective, draft.model),
    target,
    servers: enough,
    dispatch: draft.model.dispatch ?? "random",
    value: judgement.value,
    ...(judgement.sampled && { interval: judgement.sampled.interval }),
    basis: judgement.basis,
    tooClose,
    trials: all.map((trial) => without(trial, "judgement")),
    model: staffed(enough),
    warnings: [...new Set(warnings)],
    assumptions:
      judgement.basis === "exact" ? assumptionsFor(draft, objective.measure) : draft.assumptions,
  };
  const notes = samplingNotes(all.flatMap((trial) => trial.judgement ?? []));
  return reportable(result, () => staffingReport(result, notes));
}

/**
 * The fewest servers that keep a measure within a target, for the model's whole arrival rate or for
 * real `orders`. The model as given may be overloaded. The measure should fall as servers are added.
 *
 * @example
 * fewestServers(model, { target: 1200, measure: { quantile: 0.95 }, of: "delivery" }).servers;
 */
export function fewestServers(model: AnyModel, options: StaffingOptions<AnyMeasure>): Staffing {
  return finish(fewestServersWork(model, options), options);
}
