import { checkOptions, checkPositive } from "../input/checks";
import { InputError, reject } from "../input/errors";
import { limits } from "../input/limits";
import type { Measure } from "../input/measure";
import { withArrivalRate, without } from "../model/edit";
import type { AnyModel, ModelInput } from "../model/model";
import type { PolicyOptions } from "../model/policies/policy";
import { demandOf, draftOf, workOf } from "../model/system";
import { loadOf } from "../replay/order-stream";
import { formatCell, reportable } from "../text/report";
import { counted, listOf, rounded } from "../text/wording";
import { type Control, finish, followedBy, type Work } from "../work/work";
import { TARGET_OPTIONS } from "./capacity";
import { findBoundary, type Trial } from "./boundary";
import { assumptionsFor, type Judgement, judgeEdit, samplingNotes } from "./judge";
import {
  type AnyMeasure,
  asMeasured,
  judgedBy,
  objectiveOf,
  type ObjectiveOptions,
} from "./objective";
import { isFlagged, verdictOn } from "./ranking";
import { type ReplayingOptions, samplingOf } from "./sampling";
import { type Staffing, staffingReport, type StaffingTrial } from "./staffing";

export interface StaffingOptions<Measures = Measure>
  extends ObjectiveOptions<Measures>, ReplayingOptions, PolicyOptions, Control {
  /** The most that the measure may be. */
  target: number;
}

/** Below this load a server has almost nothing to do, and more of them cannot help. */
const IDLE = 0.005;
/** Above this load, a run that is too short is put down to the load. */
const HEAVY = 0.7;
/** How many of the numbers passed over are tried: what fits in this many replayed orders, within limits. */
const ORDERS_TO_SCAN = 2e7;
const [FEWEST_SCANNED, MOST_SCANNED] = [16, 200];

function* searchServers(model: AnyModel, options: StaffingOptions<AnyMeasure>): Work<Staffing> {
  checkOptions(options, TARGET_OPTIONS);
  const target = checkPositive("target", options.target);
  const objective = objectiveOf(options);
  const draft = draftOf(model, options.policy);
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

  const judged = judgedBy(objective, draft.model);
  const inverts = !stream && typeof objective.measure !== "string";

  let instability: InputError | undefined;
  const trials = new Map<number, StaffingTrial & { judgement?: Judgement }>();
  function* attempt(servers: number): Work<Trial> {
    const load = offered / servers || null;
    const unstable = !stream && load! > limits.load;
    const outOfRange = !unstable && inverts && load! > limits.distributionLoad;
    const found =
      unstable || outOfRange
        ? undefined
        : yield* followedBy(1, judgeEdit(draft, staffed(servers), objective, sampling));
    const judgement = found instanceof InputError ? undefined : found;
    if (found instanceof InputError) instability = found;
    const outcome = judgement
      ? verdictOn(judgement, target)
      : outOfRange
        ? "too close to call"
        : "unstable";
    const doubtful = outcome === "kept" && isFlagged(judgement!);
    const interval = judgement?.sampled?.interval;
    const verdict = doubtful ? "too close to call" : outcome;
    const value = judgement?.value ?? null;
    trials.set(servers, {
      servers,
      load,
      value,
      ...(interval && { interval }),
      verdict,
      judgement,
    });
    // A flagged result counts as too few servers only at a heavy load, where one more may clear the flag.
    return { at: servers, below: outcome !== "kept" || (doubtful && !stream && load! > HEAVY) };
  }
  function canMoreHelp(servers: number): boolean {
    const eachAlone = stream
      ? servers >= 4 * stream.kindOf.length
      : trials.get(servers)!.value !== null && offered / servers < IDLE;
    return !eachAlone && servers < limits.servers;
  }

  // From the fewest that can carry the work, in steps that double; then bisection.
  const fewestStable = Math.min(limits.servers, Math.floor(offered) + 1);
  const [missed, kept] = yield* findBoundary(attempt, (low, high, guess) => {
    if (high && high.at - (low?.at ?? 0) <= 1) return undefined;
    if (high) return low ? Math.floor(guess) : high.at - 1;
    if (!low) return fewestStable;
    return canMoreHelp(low.at)
      ? Math.min(limits.servers, low.at + 2 ** (trials.size - 1))
      : undefined;
  });
  // In a replay, or by a function, more servers can do worse. So the numbers passed over are tried too.
  let enough = kept?.at;
  let untried: number | undefined;
  if (stream || typeof objective.measure === "function") {
    const { replay } = trials.get(fewestStable)!.judgement ?? {};
    const affordable = replay ? ORDERS_TO_SCAN / (replay.orders * replay.replications) : 0;
    const most = trials.size + Math.min(MOST_SCANNED, Math.max(FEWEST_SCANNED, affordable));
    for (let servers = fewestStable; !untried && servers < (enough ?? missed!.at); servers++) {
      if (trials.has(servers)) continue;
      if (trials.size >= most) untried = servers;
      else if (!(yield* attempt(servers)).below) enough = servers;
    }
  }
  if (enough === undefined) {
    const { value, servers } = trials.get(missed!.at)!;
    const most = counted(servers, "server");
    if (value === null) {
      throw (
        instability?.at(`Even with ${most}`) ??
        reject(
          "arrivalRate",
          `is ${rounded(rate)}, which overloads even ${most}. Lower it, or shorten the times.`,
        )
      );
    }
    const result = formatCell(asMeasured(value, judged));
    reject(
      "target",
      `is ${target}, but even with ${most} the result is ${result}. Raise it, or shorten the times.`,
    );
  }

  const judgement = trials.get(enough)!.judgement!;
  const close = [...trials.values()].filter(
    ({ servers, verdict }) => servers <= enough && verdict === "too close to call",
  );
  const numbers = close.map(({ servers }) => servers).sort((a, b) => a - b);
  const warnings = [
    ...draft.warnings,
    ...(judgement.replay?.warnings ?? []),
    ...judgement.warnings,
    ...close.flatMap((trial) => trial.judgement?.warnings ?? []),
  ];
  if (close.length > 0) {
    const which =
      numbers.length > 1
        ? `${listOf(numbers.map(String), "or", 5)} servers`
        : counted(numbers[0], "server");
    const remedy =
      judgement.basis === "exact" ? "" : ` More ${stream ? "replications" : "batches"} may tell.`;
    warnings.push(`Whether ${which} would do is too close to call.${remedy}`);
  }
  if (untried) {
    warnings.push(
      `From ${untried} servers on, not every number was tried, and one that was passed over might do.`,
    );
  }
  const tooClose = close.length > 0 || untried !== undefined;
  const all = [...trials.values()].sort((a, b) => a.servers - b.servers);
  const result: Staffing = {
    ...judged,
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
  const notes = samplingNotes([judgement, ...all.flatMap((trial) => trial.judgement ?? [])]);
  return reportable(result, () => staffingReport(result, notes));
}

export function* fewestServersWork(
  model: AnyModel,
  options: StaffingOptions<AnyMeasure>,
): Work<Staffing> {
  const staffing = yield* searchServers(model, options);
  if (model.dispatch !== undefined || staffing.servers === 1) return staffing;
  try {
    const { servers, tooClose } = yield* searchServers(
      { ...model, dispatch: "least-work" },
      options,
    );
    staffing.leastWork = { servers, tooClose };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    staffing.warnings.push(
      `No dispatch was chosen, and least-work's could not be tried: ${error.message}`,
    );
  }
  return staffing;
}

/**
 * The fewest servers that keep a measure within a target.
 *
 * @param model - Its whole arrival rate is shared among the servers. As given it may be overloaded.
 * @param options - The `target`, and the `measure` ("mean") `of` a time ("sojourn"). With `orders`,
 * those are replayed in place of the model's traffic.
 * @throws InputError if the model or an option is invalid, or no number of servers meets the target.
 * @example
 * fewestServers(model, { target: 1200, measure: { quantile: 0.95 }, of: "delivery" }).servers;
 */
export function fewestServers(model: ModelInput, options: StaffingOptions<AnyMeasure>): Staffing {
  return finish(fewestServersWork(model as AnyModel, options), options);
}
