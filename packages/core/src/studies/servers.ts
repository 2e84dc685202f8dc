import { checkOptions, checkPositive } from "../input/checks";
import { InputError, reject } from "../input/errors";
import { limits } from "../input/limits";
import type { Measure } from "../input/measure";
import { withArrivalRate, without } from "../model/edit";
import type { AnyModel, Dispatch } from "../model/model";
import { draftOf } from "../model/system";
import { loadOf } from "../replay/order-stream";
import { type Interval, withInterval } from "../simulation/interval";
import { formatCell, type Report, reportable } from "../text/report";
import { counted, rounded } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, followedBy, type Work } from "../work/work";
import type { Basis } from "./answer";
import { findBoundary, type Trial } from "./boundary";
import { assumptionsFor, type Judgement, judgeEdit, samplingNotes } from "./judge";
import {
  type AnyMeasure,
  asMeasured,
  type Judged,
  judgedBy,
  labelOf,
  OBJECTIVE_OPTIONS,
  objectiveOf,
  type ObjectiveOptions,
} from "./objective";
import { verdictOn } from "./ranking";
import { demandOf, workOf } from "./rivals";
import { REPLAYING_OPTIONS, type ReplayingOptions, samplingOf } from "./sampling";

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

/** Below this load a server has almost nothing to do, and more of them cannot help. */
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
  const target = checkPositive("target", options.target);
  const objective = objectiveOf(options);
  const draft = draftOf(model);
  const sampling = samplingOf(options, draft);
  const { stream } = sampling;
  const rate = demandOf(draft);
  /** The servers that the work alone would keep busy. */
  const offered = stream
    ? (loadOf({ ...draft.system, servers: 1 }, stream) ?? 0)
    : rate * workOf(draft.system);
  const staffed = (servers: number): AnyModel => ({
    ...withArrivalRate(draft.model, rate),
    servers,
  });

  const trials = new Map<number, StaffingTrial & { judgement?: Judgement }>();
  function* attempt(servers: number): Work<Trial> {
    const load = offered / servers || null;
    const found =
      stream || load! <= limits.load
        ? yield* followedBy(1, judgeEdit(draft, staffed(servers), objective, sampling))
        : undefined;
    const judgement = found instanceof InputError ? undefined : found;
    const verdict = judgement ? verdictOn(judgement, target) : "unstable";
    const interval = judgement?.sampled?.interval;
    const value = judgement?.value ?? null;
    trials.set(servers, {
      servers,
      load,
      value,
      ...(interval && { interval }),
      verdict,
      judgement,
    });
    return { at: servers, below: verdict !== "kept" };
  }
  function checkMoreCanHelp(servers: number): void {
    const { value } = trials.get(servers)!;
    const eachAlone = stream
      ? servers >= 4 * stream.kindOf.length
      : value !== null && offered / servers < IDLE;
    if (!eachAlone && servers < limits.servers) return;
    const outcome =
      value === null
        ? "the system is unstable"
        : `the result is ${formatCell(asMeasured(value, judgedBy(objective, draft.model)))}`;
    reject(
      "target",
      `is ${target}, but even with ${counted(servers, "server")} ${outcome}. Raise it, or shorten the times.`,
    );
  }

  // From the fewest that can carry the work, in steps that double; then bisection.
  const [, kept] = yield* findBoundary(attempt, (low, high, guess) => {
    if (high)
      return high.at - (low?.at ?? 0) <= 1 ? undefined : low ? Math.floor(guess) : high.at - 1;
    if (low) checkMoreCanHelp(low.at);
    return Math.min(
      limits.servers,
      low ? low.at + 2 ** (trials.size - 1) : Math.floor(offered) + 1,
    );
  });
  const enough = kept!.at;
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
          `Whether ${counted(enough - 1, "server")} would do is too close to call. More ${stream ? "replications" : "batches"} may tell.`,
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
    assumptions: assumptionsFor(draft, objective.measure, [judgement]),
  };
  const notes = samplingNotes(all.flatMap((trial) => trial.judgement ?? []));
  return reportable(result, () => staffingReport(result, notes));
}

/**
 * The fewest servers that keep a measure within a target. The measure should fall as servers are added.
 *
 * @param model - Its whole arrival rate is shared among the servers. As given it may be overloaded.
 * @param options - The `target`, and the `measure` ("mean") `of` a time ("sojourn"). With `orders`,
 * those are replayed in place of the model's traffic.
 * @throws InputError if the model or an option is invalid, or no number of servers meets the target.
 * @example
 * fewestServers(model, { target: 1200, measure: { quantile: 0.95 }, of: "delivery" }).servers;
 */
export function fewestServers(model: AnyModel, options: StaffingOptions<AnyMeasure>): Staffing {
  return finish(fewestServersWork(model, options), options);
}
