import { checkOptions, checkPositive, checkProbability, checkWhole } from "../input/checks";
import { reject } from "../input/errors";
import { BATCH_TIMES, type BatchTime, checkBatchTime } from "../input/measure";
import { policyOf } from "../model/labels";
import { classOrder } from "../model/classes";
import type { ModelInput } from "../model/model";
import { policyNotes } from "../model/policies/custom";
import type { PolicyOptions } from "../model/policies/policy";
import { type Compiled, draftOf } from "../model/system";
import { sum, tabulate } from "../numerics/arrays";
import { checkSeed } from "../simulation/simulate";
import { reportable } from "../text/report";
import { counted, listOf, quote, rounded } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, type Work } from "../work/work";
import { backlogOf, daysOf, hoursOf, type Outcome, type ReplayedDay } from "./periods";
import {
  doubtAboutReplay,
  play,
  type Played,
  playedIn,
  replayedTime,
  runsOf,
  withoutTraffic,
} from "./play";
import {
  hoursNotes,
  loadOf,
  type OrderStream,
  orderStreamOf,
  type ReplayedOrders,
  totalsOf,
} from "./order-stream";
import {
  backlogTable,
  daysTable,
  hoursTable,
  type OrderTime,
  type Replay,
  type ReplayedClass,
  type ReplayedTime,
  replayReport,
} from "./result";
import { type Asked, askedOf, steadyStateOf, type TimeSummary } from "./steady-state";
import { unitOf } from "../text/units";

export interface ReplayOptions extends PolicyOptions, Control {
  /** The probabilities of the percentiles to show. */
  quantiles?: readonly number[];
  /** Adds the share of orders that take no longer than this. */
  target?: number;
  /** The time that the share by hour and by day is about. "sojourn" by default. */
  of?: BatchTime;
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

function orderTimesOf({ system, stream, played }: Outcome): OrderTime[] {
  const { clock, unit, kindOf, nameOf, dates, classes, classOf } = stream;
  const customers = totalsOf(
    stream,
    system.b.map(() => 1),
  );
  const [sojourn, delivery] = BATCH_TIMES.map((of) => runsOf(played, of));
  const meanOf = (runs: Float64Array[], k: number): number =>
    sum(runs.map((run) => run[k])) / runs.length;
  return tabulate(clock.length, (k) => ({
    order: nameOf(k),
    ...(classOf[kindOf[k]] in classes && { class: classes[classOf[kindOf[k]]] }),
    ...(dates && { placed: dates.placed(k) }),
    arrival: (clock[k] - clock[0]) / unit,
    customers: customers[kindOf[k]],
    sojourn: meanOf(sojourn, k),
    delivery: meanOf(delivery, k),
  }));
}

function daysBehind(days: readonly ReplayedDay[]): string[] {
  const behind = days.filter(({ caughtUp }) => !caughtUp);
  if (behind.length === 0) return [];
  const worst = behind.reduce((a, b) => (b.openAtClose > a.openAtClose ? b : a));
  const open = counted(Math.round(worst.openAtClose), "order");
  const names = listOf(
    behind.map(({ day }) => day),
    "and",
    8,
  );
  return [
    behind.length === 1
      ? `${names} never catches up: it closes with ${open} open, for the next day.`
      : `${behind.length} of ${days.length} days never catch up: ${names}. The worst, ${worst.day}, closes with ${open} open.`,
  ];
}

/** Replays on a model that `withoutTraffic` has compiled. */
export function* replayOn(
  compiled: Compiled,
  stream: OrderStream,
  settings: Settings,
): Work<{ replay: Replay; played: Played }> {
  const { system } = compiled;
  const { of, target, seed } = settings;
  const played = yield* play(system, stream, settings);
  const timeUnit = system.timeUnit ?? stream.dates?.timeUnit;
  const outcome = { system, stream, played, of, target };
  const timesOf = (some: Played, className?: string): ReplayedTime[] =>
    BATCH_TIMES.map((time) => {
      const estimates = replayedTime(some, time, timeUnit, className);
      return Object.assign(estimates, askedOf(estimates, settings));
    });
  const [sojourn, delivery] = timesOf(played);
  const classes = classOrder(stream.classes, system).flatMap((k): ReplayedClass[] => {
    const own = playedIn(played, stream, k);
    const orders = own.sojourn.length / played.replications;
    if (orders === 0) return [];
    const times = timesOf(own, stream.classes[k]);
    return [
      {
        name: stream.classes[k],
        orders,
        share: orders / stream.kindOf.length,
        sojourn: times[0],
        delivery: times[1],
      },
    ];
  });
  const [days, backlog, load] = [daysOf(outcome), backlogOf(outcome), loadOf(system, stream)];
  const overloaded = load !== null && load >= 1;
  const remarks = {
    warnings: [...compiled.warnings, ...stream.warnings, ...daysBehind(days)],
    notes: policyNotes(system),
  };
  const absent = system.priorities.filter((name) => !stream.classes.includes(name)).map(quote);
  if (absent.length > 0) {
    remarks.warnings.push(`No order has the class ${listOf(absent)}, so classes leaves it out.`);
  }
  if (overloaded) {
    remarks.warnings.push(
      `The orders bring a load of ${rounded(load, 3)}, so the system is unstable: these times hold for these orders alone, and would grow without end with more. Check the option timeUnit and the option hours, or use ${Math.floor(load * system.servers) + 1} servers or more.`,
    );
  }
  const steadyState =
    settings.steady && load !== null && !overloaded
      ? yield* steadyStateOf(compiled, stream, settings, remarks)
      : null;
  const doubts = (times: readonly TimeSummary[], prefix: string): string[] =>
    times
      .flatMap(({ meanInterval, quantiles = [], within }) => [
        meanInterval,
        within?.interval,
        ...quantiles.map(({ interval }) => interval),
      ])
      .flatMap((interval) => (interval?.warning ? [prefix + interval.warning] : []));
  const warnings = [
    ...remarks.warnings,
    ...[doubtAboutReplay(played) ?? []].flat(),
    ...doubts([sojourn, delivery], ""),
    ...doubts(
      steadyState ? [steadyState.sojourn, steadyState.delivery] : [],
      "In the steady state: ",
    ),
  ];
  const { dates } = stream;
  const replay: Replay = {
    orders: stream.kindOf.length,
    discipline: policyOf(system),
    servers: system.servers,
    arrivalRate: stream.rate ?? null,
    load,
    replications: played.replications,
    seed,
    ...unitOf({ timeUnit, batchName: system.batchName }),
    ...(dates && { workingHours: dates.hours }),
    of,
    sojourn,
    delivery,
    ...(classes.length > 0 && { classes }),
    steadyState,
    hours: reportable(hoursOf(outcome), () => ({ tables: [hoursTable(replay)] })),
    days: reportable(days, () => ({ tables: [daysTable(replay)] })),
    backlog: reportable(backlog, () => ({ tables: [backlogTable(backlog, timeUnit)] })),
    orderTimes: () => orderTimesOf(outcome),
    warnings: [...new Set(warnings)],
    assumptions: [...hoursNotes(stream), ...compiled.assumptions],
  };
  return { replay: reportable(replay, () => replayReport(replay, remarks.notes)), played };
}

export function* replayWork(
  model: ModelInput,
  orders: ReplayedOrders,
  options: ReplayOptions = {},
): Work<Replay> {
  checkOptions(options, [
    "quantiles",
    "target",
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
    target: target === undefined ? target : checkPositive("target", target),
    of: checkBatchTime(options.of),
    replications: checkReplications(options.replications),
    seed: checkSeed(options.seed),
    steady: true,
  };
  const draft = draftOf(model, options.policy);
  const stream = orderStreamOf(orders, draft.system);
  return (yield* replayOn(withoutTraffic(draft, draft.model), stream, settings)).replay;
}

/**
 * Pushes real orders, at their own times, through a model's route, durations and disciplines. The
 * model's own traffic and batches play no part. The clock is working time, and every server begins
 * its first stop as the first order arrives.
 *
 * @param model - It may be overloaded.
 * @param orders - What `readOrderLog` or `fitOrders` gave, or a list of `{ time, counts }`.
 * @param options - The `quantiles` and the `target` to report, the `replications` (100, or fewer for a large file) the `seed` (1), and a `policy` of your own.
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
