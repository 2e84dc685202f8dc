import { checkNumber, checkOptions } from "../input/checks";
import { reject } from "../input/errors";
import { type BatchTime, checkBatchTime } from "../input/measure";
import type { ModelInput } from "../model/model";
import type { PolicyOptions } from "../model/policies/policy";
import { draftOf } from "../model/system";
import { indices } from "../numerics/arrays";
import { orderStreamOf, type ReplayedOrders } from "../replay/order-stream";
import { withoutTraffic } from "../replay/play";
import { checkHoldOut, RealDays } from "../replay/real-days";
import { checkReplications, replayWork } from "../replay/replay";
import { promisesOf, underRoster } from "../replay/setting";
import { PROMISE_OPTIONS, type PromiseOptions } from "../rosters/promise";
import { checkShifts, type OfferedShift } from "../rosters/shifts";
import { checkSeed } from "../simulation/simulate";
import { shareText } from "../simulation/on-time";
import { formatPercent, reportable } from "../text/report";
import { counted } from "../text/wording";
import {
  type Control,
  CONTROL_OPTIONS,
  finish,
  type Trying,
  withProgress,
  type Work,
} from "../work/work";
import { Menu, type Pickers } from "./menu";
import {
  type Absence,
  type CheapestRoster,
  type HeldOutRoster,
  rosterReport,
  type RosterVerdict,
} from "./result";
import { type Found, guessFor, LOCAL_BUDGET, search } from "./search";
import { replicationsFor, Trials } from "./trials";
import { usualShifts } from "./usual-shifts";

export interface RosterOptions extends PromiseOptions, PolicyOptions, Control {
  /** The shifts to choose from. By default, those of 4 to 8 whole hours within the orders' working hours. */
  shifts?: readonly OfferedShift[];
  /** The share of all orders that must be on time. 0.95 by default. */
  share?: number;
  /** The time that the promise is about. "sojourn" by default. */
  of?: BatchTime;
  /** The share of the days, the last ones, to judge the search on. 0.25 by default; 0 skips that. */
  holdOut?: number;
  /** As in `replay`, but by default fewer for a large file. */
  replications?: number;
  seed?: number;
}

/** The replays of all the absences take about this many orders. */
const ABSENCE_BUDGET = 1.5e6;

function* verdictOn(
  trials: Trials,
  pickers: Pickers,
  promised: number,
  replications = trials.replications,
): Trying<RosterVerdict> {
  const { share, interval } = yield* trials.shareOf(pickers, replications);
  const kept = interval.low >= promised - 1e-12 ? true : interval.high < promised ? false : null;
  return { share, interval, kept };
}

function* absencesFrom(trials: Trials, pickers: Pickers, promised: number): Trying<Absence[]> {
  const used = indices(pickers.length).filter((k) => pickers[k] > 0);
  const affordable = Math.max(3, Math.floor(ABSENCE_BUDGET / trials.orders / used.length));
  const runs = Math.min(trials.replications, affordable);
  // Where even the fewest replications of every shift take too long, those with most hours go first.
  const most = Math.max(12, (2 * ABSENCE_BUDGET) / trials.orders / runs);
  const { hours } = trials.menu;
  const tried = new Set([...used].sort((a, b) => hours[b] - hours[a]).slice(0, most));
  const absences: Absence[] = [];
  for (const k of used.filter((one) => tried.has(one))) {
    const fewer = pickers.map((count, i) => count - Number(i === k));
    const shift = trials.menu.rowOf(k, pickers[k]);
    absences.push({ shift, ...(yield* verdictOn(trials, fewer, promised, runs)) });
  }
  return absences;
}

/** Runs `trying`, which is expected to replay about `budget` orders. */
function tracked<Result>(
  name: string,
  trials: Trials,
  budget: number,
  trying: Trying<Result>,
): Work<Result> {
  const { spent } = trials;
  return withProgress(name, trying, () => (trials.spent - spent) / budget);
}

const searched = (name: string, trials: Trials, hint?: Pickers): Work<Found | undefined> =>
  tracked(name, trials, 1.3 * LOCAL_BUDGET, search(trials, hint));

function* refusal(trials: Trials, promised: number, promise: string): Trying<never> {
  const { share } = yield* trials.shareOf(
    [16, 4, 1]
      .map((factor) => guessFor(trials, factor))
      .find((pickers) => pickers && !trials.isTooLarge(pickers)) ??
      trials.menu.most.map((most) => Math.min(1, most)),
    Math.min(3, trials.replications),
  );
  const isShort = trials.isHopeless(trials.menu.most.map((most) => Math.min(1, most)));
  const isCapped = trials.menu.shifts.some(({ row }) => row.most !== undefined);
  const remedy = isShort
    ? "Too many orders are placed and due while no shift is on offer. Offer shifts at those times, or promise by a cut-off."
    : isCapped
      ? "Raise the shifts' Most, offer more shifts, or promise a longer time or a smaller share."
      : "The rest take longer to pick and walk, or come too near closing. Promise a longer time or a smaller share, or offer later shifts.";
  return reject(
    "share",
    `is ${promised}, but no roster was found that has ${formatPercent(promised, 6)} ${promise}: ${isCapped ? "the largest crew that was tried" : "an ample crew"} reaches ${formatPercent(share)}. ${remedy}`,
  );
}

export function* cheapestRosterWork(
  model: ModelInput,
  orders: ReplayedOrders,
  options: RosterOptions,
): Work<CheapestRoster> {
  const own = ["shifts", "share", "of", "holdOut", "replications", "seed", "policy"];
  checkOptions(options, [...PROMISE_OPTIONS, ...own, ...CONTROL_OPTIONS]);
  const { target, cutoff, promises: byClass, policy, share: asked = 0.95 } = options;
  const share = checkNumber("share", asked, "a share such as 0.95", (x) => x > 0 && x <= 1);
  const holdOut = checkHoldOut(options.holdOut);
  const of = checkBatchTime(options.of);
  const seed = checkSeed(options.seed);
  const draft = draftOf(model, policy);
  const stream = orderStreamOf(orders, draft.system);
  const promises = promisesOf(stream, options);
  if (promises.isEmpty) {
    reject("target", "is missing. Give a promise: it, the option cutoff or the option due.");
  }
  const given = options.shifts === undefined ? undefined : checkShifts("shifts", options.shifts);
  const days = RealDays.of(
    stream,
    draft.system,
    given?.shifts.map((shift) => ({ ...shift, pickers: 1 })),
  );
  const menu = new Menu((given ?? checkShifts("shifts", usualShifts(days))).shifts, days);
  const allowed = days.allowed(promises, menu.open);
  const { system } = underRoster(withoutTraffic(draft, draft.model), 2);
  const replications = replicationsFor(system, days, checkReplications(options.replications));
  const settings = { of, seed, replications };
  const trialsOn = (from: number, to?: number): Trials =>
    new Trials(system, days.slice(from, to), menu, allowed.subarray(from, to), {
      ...settings,
      share,
    });

  const split = days.heldOutFrom(holdOut);
  const earlier = split < allowed.length ? trialsOn(0, split) : undefined;
  const first = earlier && (yield* searched("Searching the earlier days", earlier));
  const trials = trialsOn(0);
  const found = yield* searched("Searching all the days", trials, first?.pickers);
  if (!found) {
    const promise = promises.text(system.timeUnit ?? stream.dates?.timeUnit);
    return yield* tracked("Replaying", trials, Infinity, refusal(trials, share, promise));
  }
  const { pickers, proved } = found;
  const tried = trials.tried;
  const roster = menu.rosterOf(pickers);
  const replay = yield* replayWork(model, orders, {
    ...settings,
    target,
    cutoff,
    promises: byClass,
    policy,
    roster,
  });

  let heldOut: HeldOutRoster | null = null;
  const warnings = [...(given?.warnings ?? []), ...replay.warnings];
  for (const { name, share: own } of replay.onTime!.classes.filter((one) => one.share < share)) {
    warnings.push(
      `Only ${shareText(own)} of the ${name} orders are on time: the promised share counts all orders together. Give that class priority, or raise the option share.`,
    );
  }
  if (first) {
    const later = trialsOn(split);
    const budget = later.orders * later.replications;
    heldOut = {
      searched: earlier.days.text,
      judged: later.days.text,
      orders: later.orders,
      ...(yield* tracked("Replaying", later, budget, verdictOn(later, first.pickers, share))),
      roster: menu.rosterOf(first.pickers),
      cost: menu.costOf(first.pickers),
      same: first.pickers.join() === pickers.join(),
    };
    if (heldOut.kept === false) {
      warnings.push(
        `A roster chosen on the earlier days has only ${shareText(heldOut.share)} on time on the later ones, so the cheapest roster may miss the promise in other weeks. For a margin, raise the option share.`,
      );
    }
  } else if (holdOut > 0) {
    warnings.push(
      `${earlier ? "The earlier days alone give no roster" : "The orders all come on one day"}, so nothing shows how the roster does on days that the search did not see.`,
    );
  }
  const absences = absencesFrom(trials, pickers, share);
  const offered = menu.most.filter((most) => most > 0).length;
  const usual = `On offer: ${counted(offered, "shift")} of whole hours, 4 to 8 where the day is that long, within ${stream.dates ? `the working hours, ${stream.dates.hours}${stream.dates.hoursGuessed ? ", which are a guess from when the orders come" : ""}` : "the whole day"}. For others, set the option shifts${stream.dates ? " or the option hours" : ""}.`;
  const result = {
    roster: reportable(roster, () => ({ tables: rosterReport(result).tables.slice(0, 1) })),
    pickerHours: menu.hoursOf(pickers),
    cost: menu.costOf(pickers),
    share,
    onTime: replay.onTime!,
    proved,
    shifts: offered,
    tried,
    heldOut,
    absences: yield* tracked("Trying absences", trials, ABSENCE_BUDGET, absences),
    replay,
    warnings,
    assumptions: [...(given ? [] : [usual]), ...replay.assumptions],
  } as CheapestRoster;
  Object.defineProperty(result, "replay", { enumerable: false });
  return reportable(result, () => rosterReport(result));
}

/**
 * Finds the shifts that keep a promise at the least cost, in a replay of real orders. It then checks
 * the search on days that it did not see, and replays the roster with one picker absent.
 *
 * @param model - Its route, durations, disciplines and cart. Its traffic and `servers` play no part.
 * @param orders - As for `replay`.
 * @param options - The promise: a `target`, a `cutoff`, `promises` by class, or due times in the orders. The
 * `share` that must keep it (0.95), and the `shifts` to choose from.
 * @throws InputError if the model, an order or an option is invalid, or no roster keeps the promise.
 * @example
 * cheapestRoster(model, log, { target: 30, of: "delivery" }).roster;
 */
export function cheapestRoster(
  model: ModelInput,
  orders: ReplayedOrders,
  options: RosterOptions = {},
): CheapestRoster {
  return finish(cheapestRosterWork(model, orders, options), options);
}
