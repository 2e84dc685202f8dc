import type { Model } from "../model/model";
import { disciplineOf, queueNames } from "../model/model";
import type { ProductOrders } from "../orders/read";
import { formatPercent, type Report, type Table } from "../text/report";
import { POLICY_LABELS } from "../model/labels";
import { type Measure, measureLabel } from "../input/measure";
import { counted } from "../text/wording";
import type { Control } from "../work/work";
import type { SearchMethod } from "./search";

/** What a search may change. */
export type Lever = "discipline" | "order" | "allocation";

export interface OptimizeOptions extends Control {
  /** By default the disciplines and the visiting order. */
  over?: Lever | readonly Lever[];
  /** "mean" by default. Products are always placed by the mean, then judged by this. */
  measure?: Measure;
  /** 1 by default. */
  seed?: number;
  /** The most candidates to try in each search. By default, about ten seconds' worth. */
  evaluations?: number;
  /** For "allocation": the `products` of a fit. */
  products?: ProductOrders;
  /** The share of orders kept out of the allocation search. 0.25 by default. */
  holdout?: number;
}

/** The objective on some of the orders, at the load that the model had before. */
export interface SampleGain {
  orders: number;
  before: number;
  after: number;
}

export interface Allocation {
  /** Each product's new queue. */
  locations: Record<string, string>;
  moves: { product: string; from: string; to: string }[];
  /** On the orders that the search saw. It flatters. */
  searched: SampleGain;
  /** On orders that it did not see: the gain to expect. Null if none were held out. */
  heldOut: SampleGain | null;
}

export interface Optimization {
  /** The best model found. It is never worse than the one given. */
  model: Model;
  measure: Measure;
  before: number;
  after: number;
  /** "enumeration" means that no better choice exists; "local-search", that none was found. */
  method: SearchMethod;
  evaluations: number;
  allocation?: Allocation;
  warnings: string[];
  assumptions: string[];
}

export function optimizationReport(result: Optimization): Report {
  const { model, measure, method, evaluations, allocation, warnings, assumptions } = result;
  const row = (
    label: string,
    { before, after }: Pick<SampleGain, "before" | "after">,
  ): (string | number)[] => [
    label,
    before,
    after,
    formatPercent(Math.abs(1 - after / before) < 1e-10 ? 0 : 1 - after / before),
  ];
  const rows = [row(allocation ? "All orders" : "This model", result)];
  if (allocation) {
    rows.push(row(`${counted(allocation.searched.orders, "order")} searched`, allocation.searched));
  }
  if (allocation?.heldOut) {
    rows.push(row(`${counted(allocation.heldOut.orders, "order")} held out`, allocation.heldOut));
  }
  const names = queueNames(model);
  const plan: Table = {
    columns: ["Visit", "Queue", "Discipline"],
    rows: model.queues.map((queue, i) => [
      i + 1,
      names[i],
      POLICY_LABELS[disciplineOf(model, queue)],
    ]),
  };
  const tried = counted(evaluations, "candidate");
  const notes = [
    method === "enumeration"
      ? `This is the optimum${allocation ? " for the orders searched" : ""}: all ${tried} were tried.`
      : `Found by local search among ${tried}; a better one may exist.`,
    ...(allocation ? [`It moves ${counted(allocation.moves.length, "product")}.`] : []),
  ];
  return {
    tables: [
      { title: measureLabel(measure), columns: ["On", "Before", "After", "Gain"], rows },
      plan,
    ],
    warnings,
    notes: [notes.join(" "), ...assumptions],
  };
}
