import type { Measure } from "../input/measure";
import { slotsLabel, stopName } from "../model/labels";
import { type AnyModel, type Model, queueNames } from "../model/model";
import { prioritiesOf } from "../model/shorthand";
import { planRoute } from "../model/route";
import type { ProductOrders } from "../replay/order-sources";
import { type Interval, withInterval } from "../simulation/interval";
import {
  asMeasured,
  excessOver,
  type Judged,
  labelOf,
  type ObjectiveOptions,
} from "../studies/objective";
import type { SamplingOptions } from "../studies/sampling";
import { type Cell, formatPercent, type Report, type Table } from "../text/report";
import { counted } from "../text/wording";
import type { Control } from "../work/work";
import type { SearchMethod } from "./search";

/** What a search may change. */
export type Lever = "discipline" | "order" | "allocation";

/**
 * Those, and three more. "gates" makes each stop exhaustive, or gated with any lead below a cycle.
 * "route" adds visits to the queues that batches use. "priorities" orders the classes, and chooses
 * which of them pass the gates.
 */
export type AnyLever = Lever | "gates" | "route" | "priorities";

/** Products are always placed by the mean, and then judged by the measure. */
export interface OptimizeOptions<Measures = Measure, Levers = Lever>
  extends ObjectiveOptions<Measures>, SamplingOptions, Control {
  /** By default the disciplines and the visiting order. */
  over?: Levers | readonly Levers[];
  /** For "route": the most stops in a cycle. By default twice as many as there are. */
  maxStops?: number;
  /** The most candidates to try in each search. By default, about ten seconds' worth. */
  evaluations?: number;
  /** For "allocation": the `products` of a fit. */
  products?: ProductOrders;
  /** The share of orders kept out of the allocation search. 0.25 by default. */
  holdout?: number;
  /** For "allocation": the most products that may move. They move in swaps, so it is 2 at least. */
  maxMoves?: number;
}

/** The measure before and after a change. The rest is set only for a simulated model. */
export interface BeforeAndAfter {
  before: number;
  after: number;
  beforeInterval?: Interval;
  afterInterval?: Interval;
  /** For the gain as a share of `before`. Common random numbers make it narrower than those two. */
  gainInterval?: Interval;
  /** Whether chance could explain what the best candidate gains. */
  tooClose?: boolean;
}

/** The objective on some of the orders, at the load that the model had before. */
export interface SampleGain extends BeforeAndAfter {
  orders: number;
}

/** What the best allocation found with `moves` moves gains, as shares of the measure before. */
export interface MovesGain {
  moves: number;
  /** On the orders that the search saw. */
  searched: number;
  /** On those that it did not see. Null if none were held out. */
  heldOut: number | null;
  /** Both set for a simulated model. */
  searchedInterval?: Interval;
  heldOutInterval?: Interval;
}

export interface Allocation {
  /** Each product's new queue. */
  locations: Record<string, string>;
  /** With `maxMoves`, in swaps of two, the most useful first. */
  moves: { product: string; from: string; to: string }[];
  /** On the orders that the search saw, which overstates the gain. */
  searched: SampleGain;
  /** On orders that it did not see: the gain to expect. Null if none were held out. */
  heldOut: SampleGain | null;
  /** The gain against the number of moves, from none. The result's own number is among them. */
  gains?: MovesGain[];
}

export interface Optimization<Found extends AnyModel = Model> extends Judged, BeforeAndAfter {
  /** The best model found. It is never worse than the one given. */
  model: Found;
  /** "enumeration" means that every choice was tried; "local-search", that none was found. */
  method: SearchMethod;
  evaluations: number;
  allocation?: Allocation;
  warnings: string[];
  assumptions: string[];
}

function routeTable(model: AnyModel, showDropOffs: boolean): Table {
  const names = queueNames(model);
  const stops = planRoute(model, new Map(names.map((name, i) => [name, i])));
  const priorities = prioritiesOf(model).map((entry) => entry.class);
  return {
    ...(model.priorities && { title: `Priorities: ${priorities.join(", then ")}` }),
    columns: ["Visit", "Queue", "Discipline", ...(showDropOffs ? ["Then"] : [])],
    rows: stops.map((stop, v) => [
      v + 1,
      stopName(stop, { names }),
      slotsLabel(stop.slots, { priorities }),
      ...(showDropOffs ? [stop.dropOff ? "drop-off" : ""] : []),
    ]),
  };
}

const share = (value: number | null, interval?: Interval): Cell => {
  if (value === null || !Number.isFinite(value)) return null;
  const half =
    interval && ` ± ${formatPercent(value - interval.low, 2)}${interval.warning ? " ?" : ""}`;
  return { value, text: formatPercent(value) + (half ?? "") };
};

export function gainsTable({ gains = [], moves }: Allocation): Table {
  return {
    title: "Gain by the number of moves",
    columns: ["Moves", "On the orders searched", "On the orders held out"],
    rows: gains.map((gain) => [
      gain.moves,
      share(gain.searched, gain.searchedInterval),
      share(gain.heldOut, gain.heldOutInterval),
    ]),
    highlight: gains.findIndex((gain) => gain.moves === moves.length),
  };
}

export function movesTable({ moves }: Allocation): Table {
  return {
    columns: ["Product", "From", "To"],
    rows: moves.map(({ product, from, to }) => [product, from, to]),
  };
}

export function optimizationReport(result: Optimization<AnyModel>): Report {
  const { model, of, method, evaluations, allocation, warnings, assumptions } = result;
  const shown = (value: number, interval?: Interval): Cell =>
    asMeasured(interval ? withInterval(value, interval) : value, result);
  const row = (label: string, change: BeforeAndAfter): Cell[] => {
    const gain = -excessOver(change.before, change.after);
    return [
      label,
      shown(change.before, change.beforeInterval),
      shown(change.after, change.afterInterval),
      change.tooClose
        ? "too close to call"
        : share(Math.abs(gain) < 1e-10 ? 0 : gain, change.gainInterval),
    ];
  };
  const rows = [row(allocation ? "All orders" : "This model", result)];
  if (allocation) {
    rows.push(row(`${counted(allocation.searched.orders, "order")} searched`, allocation.searched));
  }
  if (allocation?.heldOut) {
    rows.push(row(`${counted(allocation.heldOut.orders, "order")} held out`, allocation.heldOut));
  }
  const tried = counted(evaluations, "candidate");
  const notes = [
    method === "enumeration" && result.beforeInterval
      ? `All ${tried} were tried; another may be as good, within chance.`
      : method === "enumeration"
        ? `This is the optimum${allocation ? " for the orders searched" : ""}: all ${tried} were tried.`
        : `Found by local search among ${tried}; a better one may exist.`,
    ...(allocation ? [`It moves ${counted(allocation.moves.length, "product")}.`] : []),
    ...(result.beforeInterval
      ? [
          "Before and after are from a fresh simulation, with common random numbers. Intervals are at 95%.",
        ]
      : []),
  ];
  return {
    tables: [
      { title: labelOf(result), columns: ["On", "Before", "After", "Gain"], rows },
      routeTable(model, of === "delivery"),
      ...(allocation?.moves.length
        ? [gainsTable(allocation), { title: "Products to move", ...movesTable(allocation) }]
        : []),
    ],
    warnings,
    notes: [notes.join(" "), ...assumptions],
  };
}
