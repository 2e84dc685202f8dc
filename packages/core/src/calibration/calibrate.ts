import { checkOptions } from "../input/checks";
import { reject } from "../input/errors";
import { type BatchTime, checkBatchTime } from "../input/measure";
import { withArrivalRate, without } from "../model/edit";
import type { AnyModel, ModelInput } from "../model/model";
import type { PolicyOptions } from "../model/policies/policy";
import { type Draft, draftOf } from "../model/system";
import { sum } from "../numerics/arrays";
import {
  hoursNotes,
  meanOver,
  type OrderStream,
  orderStreamOf,
  type ReplayedOrders,
  totalsOf,
} from "../replay/order-stream";
import { planOf } from "../replay/play";
import { checkHoldOut, RealDays } from "../replay/real-days";
import { Rostered } from "../replay/rostered";
import { checkShifts, rosterTable, type Shift } from "../rosters/shifts";
import { Timetable } from "../rosters/timetable";
import { checkSeed } from "../simulation/simulate";
import { reportable } from "../text/report";
import { counted, quote, rounded } from "../text/wording";
import {
  type Control,
  CONTROL_OPTIONS,
  finish,
  type Trying,
  withProgress,
  type Work,
} from "../work/work";
import { crewVerdict, doubtsAbout } from "./doubts";
import { type Estimate, type Factors, scaled } from "./estimate";
import { CompletionFit, type Rival, TRIALS } from "./from-completions";
import { estimateFromScans } from "./from-scans";
import { observedIn, Sample } from "./groups";
import { type Crew, History, systemOf } from "./history";
import { predictionsFor, replaysFor } from "./judgement";
import { type Calibration, calibrationReport, type FittedTime, verdictOn } from "./result";
import { workedRoster } from "./worked-roster";

export interface CalibrateOptions extends PolicyOptions, Control {
  /** What the observed times are: "sojourn", until the last pick, by default; or "delivery". */
  of?: BatchTime;
  /** Who was on duty. By default the pickers that the scans show, or else the model's `servers` in the working hours. */
  roster?: readonly Shift[];
  /** The share of the days, the last ones, to judge the fit on. 0.25 by default. */
  holdOut?: number;
  /** 1 by default. */
  seed?: number;
}

const FEWEST_OBSERVED = 20;

/** A model of several stops and no walking has none to scale, so it gets some. */
function withSomeWalking({ model, system }: Draft): AnyModel {
  const { stops } = system;
  if (stops.length < 2 || stops.some(({ switchover }) => switchover.mean > 0)) return model;
  const route = model.route?.map((stop) =>
    typeof stop === "string" ? stop : without(stop, "switchover"),
  );
  const queues = model.queues.map((queue) => ({ ...queue, switchover: 1 }));
  return { ...without(model, "travel"), ...(route && { route }), queues };
}

/** The crews of one picker fewer and one more, with their names. */
function otherCrews(crew: Crew): [string, Crew][] {
  if (typeof crew === "number") {
    return [crew - 1, crew + 1].filter(Boolean).map((other) => [counted(other, "picker"), other]);
  }
  const changed = (step: number): Crew =>
    crew.map((shift) => ({
      ...shift,
      pickers: shift.pickers && Math.max(1, shift.pickers + step),
    }));
  const more: [string, Crew] = ["one more on every shift", changed(1)];
  const canSpare = crew.some(({ pickers }) => pickers > 1);
  return canSpare ? [["one fewer on every shift of several", changed(-1)], more] : [more];
}

function* fromCompletions(
  fit: CompletionFit,
  crew: Crew,
): Trying<[Estimate, (Rival & { crew: string })[]]> {
  const estimate = yield* fit.estimate();
  const rivals = [];
  for (const [name, other] of otherCrews(crew)) {
    rivals.push({ crew: name, ...(yield* fit.rival(other, estimate.factors)) });
  }
  return [estimate, rivals];
}

/** The mean time of a pick in these orders, and of walking a round. */
function meansOf(draft: Draft, model: AnyModel, stream: OrderStream): Factors {
  const { b, s } = systemOf(draft, model);
  const [work, customers] = [b, b.map(() => 1)].map((each) =>
    meanOver(stream, totalsOf(stream, each)),
  );
  return [work / customers, sum(s)];
}

function checkObserved(history: History, which: string): number {
  const orders = observedIn(history);
  if (orders.length < FEWEST_OBSERVED) {
    reject(
      "done",
      `has a usable time for only ${counted(orders.length, "order")}${which}, and ${FEWEST_OBSERVED} are needed. Use a longer period.`,
    );
  }
  if (new Sample([history.observed], orders).percentiles([0.75])[0] === 0) {
    reject("done", "is the moment of placing for most orders. Name the column of completions.");
  }
  return orders.length;
}

export function* calibrateWork(
  given: ModelInput,
  orders: ReplayedOrders,
  options: CalibrateOptions,
): Work<Calibration> {
  checkOptions(options, ["of", "roster", "holdOut", "seed", "policy", ...CONTROL_OPTIONS]);
  const of = checkBatchTime(options.of);
  const seed = checkSeed(options.seed);
  const holdOut = checkHoldOut(options.holdOut);
  const draft = draftOf(given, options.policy);
  const stream = orderStreamOf(orders, draft.system);
  if (!stream.dates?.real().done) {
    reject("done", "is missing. Read the orders with it: the column of when each was done.");
  }
  const roster = options.roster === undefined ? undefined : checkShifts("roster", options.roster);
  const days = RealDays.of(stream, draft.system, roster?.shifts);
  const { scans, datesOnly } = days.times;
  if (datesOnly) reject("time", "has only dates, and a calibration needs times of day. Add them.");
  if (scans && of === "delivery") {
    reject(
      "of",
      `is ${quote(of)}, but a picker's scans are picks. Leave it or the option picker out.`,
    );
  }
  const base = withSomeWalking(draft);
  planOf(systemOf(draft, base), stream, 1);
  const rostered = roster && new Rostered(days, new Timetable(roster.shifts, days.clock));
  let history = new History(draft, days, stream, roster?.shifts ?? draft.system.servers, of);
  const observed = checkObserved(history, "");
  // A single day is divided by its orders.
  const byDay = days.heldOutFrom(holdOut);
  const split = byDay < history.length ? byDay : Math.round((1 - holdOut) * history.length);
  const earlier = history.slice(0, split);
  const fitted = {
    days: earlier.days.text,
    orders: checkObserved(earlier, " of the earlier days"),
  };

  const scanned =
    scans &&
    estimateFromScans(
      scans.filter(({ order }) => order < split),
      earlier,
      base,
      seed,
    );
  const fit = new CompletionFit(earlier, base, seed);
  const [estimate, rivals] = scanned
    ? [scanned, []]
    : yield* withProgress(
        "Fitting",
        fromCompletions(fit, earlier.crew),
        () => fit.trials / (3 * TRIALS),
      );
  const unscaled = meansOf(draft, estimate.base, stream);
  // A model file gets times of four digits.
  const factors = estimate.factors.map((factor) => Number(rounded(factor, 4))) as Factors;
  const [pick, walk] = meansOf(draft, draft.model, stream).map((before, k): FittedTime => {
    const mean = factors[k] * unscaled[k];
    const squares = estimate.draws.map((draw) => (draw[k] - estimate.factors[k]) ** 2);
    // The bootstrap of a dozen blocks is too narrow. With 2.5, intervals hold in trials on known models.
    const half = 2.5 * Math.sqrt(sum(squares) / squares.length) * unscaled[k];
    return { mean, interval: { low: Math.max(0, mean - half), high: mean + half }, before };
  });

  const worked = scans && workedRoster(scans, days, (pick.mean + walk.mean / 2) * stream.unit);
  if (worked && !roster) {
    history = new History(draft, days, stream, checkShifts("roster", worked).shifts, of);
  }
  const isHeldOut = split < history.length && observedIn(history.slice(split)).length > 0;
  const later = isHeldOut ? history.slice(split) : history;
  const judged = { days: later.days.text, orders: observedIn(later).length };
  let replays = 0;
  const predictions = yield* withProgress(
    "Judging the fit",
    predictionsFor(later, estimate, seed, () => replays++),
    () => replays / replaysFor(later),
  );
  const { timeUnit } = stream.dates;
  const verdict = verdictOn(predictions, judged, timeUnit, isHeldOut);
  const model = { ...scaled(estimate.base, factors), timeUnit };
  const unobserved = history.length - observed;
  const result: Calibration = {
    // A load would mean other traffic, now that picks take another time.
    model: model.load !== undefined && stream.rate ? withArrivalRate(model, stream.rate) : model,
    method: scans ? "scans" : "completions",
    of,
    timeUnit,
    pick,
    walk,
    fitted,
    judged,
    ...verdict,
    ...predictions,
    otherCrews: rivals.map(({ crew, factors: own, fit: how }) => ({
      crew,
      pick: own[0] * unscaled[0],
      walk: own[1] * unscaled[1],
      fit: how,
    })),
    ...(worked && { roster: reportable(worked, () => ({ tables: [rosterTable(worked)] })) }),
    warnings: [],
    assumptions: [
      ...(scanned
        ? [
            `The times come from ${counted(scanned.gaps, "gap")} between scans${scanned.breaks > 0 ? `, without ${counted(scanned.breaks, "longer one")} taken for breaks` : ""}.`,
          ]
        : []),
      ...(roster || scans
        ? []
        : [
            `The crew is taken to be ${counted(draft.system.servers, "picker")}, with ${draft.system.dispatch} dispatch. If it varied, set the option roster.`,
            ...hoursNotes(stream),
          ]),
      "Observed and predicted times leave out the hours in which nobody was at work.",
    ],
  };
  Object.assign(result, crewVerdict(result, Boolean(roster ?? draft.model.servers)));
  result.warnings = [
    ...draft.warnings,
    ...(roster || scans ? days.stream.warnings : stream.warnings),
    ...(roster ? [...roster.warnings, ...rostered!.warnings()] : []),
    ...(unobserved > 0
      ? [
          `${counted(unobserved, "order has", "orders have")} no completion: replayed, but not compared.`,
        ]
      : []),
    ...estimate.warnings,
    ...doubtsAbout(result),
    ...(result.verdict === "fits" ? [] : [result.summary]),
  ];
  return reportable(result, () => calibrationReport(result));
}

/**
 * Fits a model's pick and walking times to what happened on the earlier days of an order file, and
 * judges the fit on the later ones. The model's own times need only be a rough guess.
 *
 * @param model - Its route, disciplines, cart and crew are taken as they are.
 * @param orders - What `readOrderLog` or `fitOrders` gave with the option `done`, and perhaps `picker`.
 * @param options - What the observed times are `of`, the `roster` that was worked, the share of days to `holdOut` (0.25), and the `seed` (1).
 * @throws InputError if the model or an option is invalid, or too few orders have a completion.
 * @example
 * const { model: checked, verdict } = calibrate({ ...model, servers: 3 }, log);
 */
export function calibrate(
  model: ModelInput,
  orders: ReplayedOrders,
  options: CalibrateOptions = {},
): Calibration {
  return finish(calibrateWork(model, orders, options), options);
}
