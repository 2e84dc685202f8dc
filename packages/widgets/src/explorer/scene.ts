import type { Comparison, Measure, AnyModel, ProductOrders } from "@sojourn/core";
import {
  type Compiled,
  formatCell,
  formatPercent,
  formatNumber,
  layOut,
  labelOf,
  POLICY_LABELS,
  policyOf,
  type Report,
  type Table,
  totalRate,
  withInterval,
} from "@sojourn/core/internal";
import type { Figure } from "../figures/figure";
import type {
  ExplorerMeasure,
  ExplorerTab,
  Panel,
  Settings,
  ShownTable,
  Summary,
} from "./contract";
import type { Memo } from "./memo";

export const MEASURE_OF: Record<ExplorerMeasure, Measure> = {
  mean: "mean",
  variance: "variance",
  p95: { quantile: 0.95 },
  p99: { quantile: 0.99 },
};

/** Costly extras that the user has asked for. They lapse when the model changes. */
export interface Requests {
  simulate?: boolean;
  optimize?: { allocation: boolean };
  target?: number;
}

/** All that a tab is drawn from. */
export interface Scene {
  compiled: Compiled;
  comparison: Comparison<AnyModel>;
  settings: Settings;
  requests: Requests;
  products?: ProductOrders;
  memo: Memo;
}

/** A tab's contents. */
export interface Sheet {
  figures: Figure[];
  reports: Report[];
  /** The numbers behind the figures, for saving. */
  data?: Table[];
  proposal?: AnyModel;
}

export function shown(table: Table): ShownTable {
  return { title: table.title, columns: table.columns, ...layOut(table) };
}

export function summaryOf(
  { system }: Compiled,
  { results, best, margin, measure, tooClose: undecided }: Comparison<AnyModel>,
): Summary {
  const lead = undecided
    ? "Too close to call"
    : margin > 0
      ? `Best by ${formatPercent(margin)}`
      : "Best, tied";
  return {
    load: system.load,
    arrivalRate: totalRate(system),
    policy: policyOf(system),
    measure: labelOf({ measure }),
    cards: results.map(({ discipline, value, excess, interval, tooClose }) => ({
      discipline,
      label: POLICY_LABELS[discipline],
      value: interval
        ? formatCell(withInterval(value, interval))
        : formatNumber(value, typeof measure === "object" ? 5 : 6),
      verdict: excess === 0 || tooClose ? lead : `+${formatPercent(excess)}`,
      best: discipline === best || excess === 0 || tooClose === true,
    })),
  };
}

export function panelOf(
  tab: ExplorerTab,
  { figures, reports, proposal }: Sheet,
  comparison: Comparison<AnyModel>,
): Panel {
  const remarks = (kind: "warnings" | "notes", first: string[]): string[] => [
    ...new Set([...first, ...reports.flatMap((one) => one[kind] ?? [])]),
  ];
  return {
    tab,
    figures: figures.map(({ data, layout }) => ({ data, layout: { ...layout, height: 340 } })),
    tables: reports.flatMap(({ tables }) => tables.map(shown)),
    warnings: remarks("warnings", comparison.warnings),
    notes: remarks("notes", comparison.assumptions),
    proposal: Boolean(proposal),
  };
}
