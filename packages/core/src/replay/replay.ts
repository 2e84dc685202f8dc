import { checkOptions, checkProbability, checkWhole } from "../input/checks";
import { reject } from "../input/errors";
import { BATCH_TIMES, type BatchTime, checkBatchTime } from "../input/measure";
import { policyOf } from "../model/labels";
import { classOrder } from "../model/classes";
import type { ModelInput } from "../model/model";
import { policyNotes } from "../model/policies/custom";
import type { PolicyOptions } from "../model/policies/policy";
import { type Compiled, draftOf } from "../model/system";
import { PROMISE_OPTIONS, type PromiseOptions } from "../rosters/promise";
import type { Shift } from "../rosters/shifts";
import { checkSeed } from "../simulation/simulate";
import { reportable } from "../text/report";
import { unitOf } from "../text/units";
import { listOf, quote } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, type Work } from "../work/work";
import { onTimeOf } from "./on-time";
import { loadOf, type OrderStream, orderStreamOf, type ReplayedOrders } from "./order-stream";
import { orderTimesOf } from "./order-times";
import { backlogOf, daysOf, hoursOf } from "./periods";
import { play, type Played, playedIn, replayedTime, withoutTraffic } from "./play";
import { backlogTable, daysTable, hoursTable, replayReport, timelineTable } from "./report";
import type { Replay, ReplayedClass, ReplayedTime } from "./result";
import { type Setting, settingOf, workingTimeSetting } from "./setting";
import { type Asked, askedOf, steadyStateOf } from "./steady-state";
import { doubtsAbout, replayWarnings } from "./warnings";

export interface ReplayOptions extends PolicyOptions, PromiseOptions, Control {
  /** The probabilities of the percentiles to show. */
  quantiles?: readonly number[];
  /** The time that the promise is about. "sojourn" by default. */
  of?: BatchTime;
  /** Who is on duty when, in place of the model's `servers`. With it, times are elapsed times. */
  roster?: readonly Shift[];
  /** Where anything is random: by default 100, or down to 3 for a large file. */
  replications?: number;
  /** 1 by default. */
  seed?: number;
}

interface Settings extends Asked {
  of: BatchTime;
  replications?: number;
  /** Whether to set the steady state beside it. */
  steady: boolean;
}

export function checkReplications(replications: unknown): number | undefined {
  return replications === undefined ? undefined : checkWhole("replications", replications, 1, 1024);
}

function* replayIn(setting: Setting, settings: Settings): Work<{ replay: Replay; played: Played }> {
  const { compiled, stream, rostered, promise } = setting;
  const { system } = compiled;
  const { of, seed } = settings;
  const played = yield* rostered?.play(system, settings) ?? play(system, stream, settings);
  const timeUnit = system.timeUnit ?? stream.dates?.timeUnit;
  const outcome = { system, stream, played, of, allowed: promise?.allowed };
  const timesOf = (some: Played, asked: Asked, name?: string): Record<BatchTime, ReplayedTime> => {
    const [sojourn, delivery] = BATCH_TIMES.map((time) => {
      const estimates = replayedTime(some, time, timeUnit, name);
      return Object.assign(estimates, askedOf(estimates, asked));
    });
    return { sojourn, delivery };
  };
  const times = timesOf(played, settings);
  const classes = classOrder(stream.classes, system).flatMap((k): ReplayedClass[] => {
    const own = playedIn(played, stream, k);
    const orders = own.sojourn.length / played.replications;
    if (orders === 0) return [];
    const name = stream.classes[k];
    return [
      { name, orders, share: orders / stream.kindOf.length, ...timesOf(own, settings, name) },
    ];
  });
  const periods = rostered?.periods(outcome);
  const { hours, days } = periods ?? { hours: hoursOf(outcome), days: daysOf(outcome) };
  const backlog = backlogOf(outcome);
  const load = rostered ? rostered.loadOf(system) : loadOf(system, stream);
  const unfinished = played.delivery.filter((time) => time === Infinity).length;
  const remarks = {
    warnings: replayWarnings(setting, { days, load, unfinished: unfinished / played.replications }),
    notes: policyNotes(system),
  };
  const absent = system.priorities.filter((name) => !stream.classes.includes(name)).map(quote);
  if (absent.length > 0) {
    remarks.warnings.push(`No order has the class ${listOf(absent)}, so classes leaves it out.`);
  }
  const steadyState =
    settings.steady && !rostered && load !== null && load < 1
      ? yield* steadyStateOf(compiled, stream, settings, remarks)
      : null;
  const working = rostered?.inWorkingTime(played);
  const replay: Replay = {
    orders: stream.kindOf.length,
    discipline: policyOf(system),
    servers: system.servers,
    arrivalRate: stream.rate ?? null,
    load,
    replications: played.replications,
    seed,
    ...unitOf({ timeUnit, batchName: system.batchName }),
    ...(setting.workingHours && { workingHours: setting.workingHours }),
    of,
    ...times,
    ...(promise && { onTime: onTimeOf(outcome, promise.text, setting.days) }),
    ...(classes.length > 0 && { classes }),
    ...(periods && {
      workingTime: timesOf(working!, settings),
      pickerHours: rostered!.pickerHours,
      unfinished: unfinished / played.replications,
      timeline: reportable(periods.timeline, () => ({ tables: [timelineTable(replay)] })),
    }),
    steadyState,
    hours: reportable(hours, () => ({ tables: [hoursTable(replay)] })),
    days: reportable(days, () => ({ tables: [daysTable(replay)] })),
    backlog: reportable(backlog, () => ({ tables: [backlogTable(replay)] })),
    orderTimes: () => orderTimesOf(outcome, rostered?.days, working),
    warnings: [...new Set([...remarks.warnings, ...doubtsAbout(played, times, steadyState)])],
    assumptions: compiled.assumptions,
  };
  return { replay: reportable(replay, () => replayReport(replay, remarks.notes)), played };
}

/** Replays in working time, on a model that `withoutTraffic` has compiled. */
export function replayOn(
  compiled: Compiled,
  stream: OrderStream,
  settings: Settings,
): Work<{ replay: Replay; played: Played }> {
  return replayIn(workingTimeSetting(compiled, stream), settings);
}

/** Without `steady`, the steady state is left out, which may save most of the time. */
export function* replayWork(
  model: ModelInput,
  orders: ReplayedOrders,
  options: ReplayOptions = {},
  steady = true,
): Work<Replay> {
  checkOptions(options, [
    "quantiles",
    ...PROMISE_OPTIONS,
    "roster",
    "of",
    "replications",
    "seed",
    "policy",
    ...CONTROL_OPTIONS,
  ]);
  const { quantiles, target } = options;
  if (quantiles !== undefined && !Array.isArray(quantiles)) {
    reject("quantiles", `is ${quote(quantiles)}. Give a list, such as [0.5, 0.95].`);
  }
  const settings = {
    quantiles: quantiles?.map((p, k) => checkProbability(`quantiles[${k}]`, p)),
    target,
    of: checkBatchTime(options.of),
    replications: checkReplications(options.replications),
    seed: checkSeed(options.seed),
    steady,
  };
  const draft = draftOf(model, options.policy);
  const stream = orderStreamOf(orders, draft.system);
  const setting = settingOf(withoutTraffic(draft, draft.model), stream, options);
  return (yield* replayIn(setting, settings)).replay;
}

/**
 * Pushes real orders, at their own times, through a model's route, durations and disciplines. The
 * model's own traffic and batches play no part. The clock is working time, and every server begins
 * its first stop as the first order arrives. With a `roster`, a `cutoff` or due times, it is elapsed time.
 *
 * @param model - It may be overloaded.
 * @param orders - What `readOrderLog` or `fitOrders` gave, or a list of `{ time, counts }`.
 * @param options - The `quantiles` to report, a promise (`target`, `cutoff` or `promises`), a `roster`, the `replications` (100, or fewer for a large file) the `seed` (1), and a `policy` of your own.
 * @throws InputError if the model, an order or an option is invalid, or the orders use a queue that the model lacks.
 * @example
 * const fit = await fitOrders(createReadStream("lines.csv"), options);
 * replay({ ...fit.model, servers: 2, dispatch: "least-work" }, fit, { target: 1200 }).delivery.within;
 */
export function replay(
  model: ModelInput,
  orders: ReplayedOrders,
  options: ReplayOptions = {},
): Replay {
  return finish(replayWork(model, orders, options), options);
}
