import type { AnyModel, Fit, Measure } from "@sojourn/core";
import {
  asMeasured,
  checkWhole,
  compareWork,
  compile,
  formatCell,
  formatNumber,
  formatPercent,
  labelOf,
  POLICY_LABELS,
  policyOf,
  reportOf,
  reportText,
  unmonitored,
  withInterval,
} from "@sojourn/core/internal";
import type { ExplorerMeasure, Summary } from "../contract";
import { inUnit } from "../scaling";
import { TAB_BUILDERS } from "../tabs";
import {
  changeInWords,
  judged,
  type Measured,
  type TabContext,
  type TabContent,
  shown,
} from "../tabs/context";
import { termsOf } from "../terms";
import type { JobUpdate, Question, ShownPanel } from "./jobs";
import type { Memo, Task } from "./memo";

const MEASURE_OF: Record<ExplorerMeasure, Measure> = {
  mean: "mean",
  variance: "variance",
  p95: { quantile: 0.95 },
  p99: { quantile: 0.99 },
};

function* summaryOf(ctx: TabContext): Task<Summary> {
  const { compiled, comparison, scenario } = ctx;
  const { results, best, margin, measure, tooClose: undecided } = comparison;
  const lead = undecided
    ? "Too close to call"
    : margin > 0
      ? `Best by ${formatPercent(margin)}`
      : "Best, tied";
  const format = ({ value, interval }: Measured): string =>
    interval || comparison.timeUnit
      ? formatCell(asMeasured(interval ? withInterval(value, interval) : value, comparison))
      : formatNumber(value, typeof measure === "object" ? 5 : 6);
  const { servers } = compiled.system;
  const policy = policyOf(compiled.system);
  const summary: Summary = {
    caption:
      labelOf(comparison) + (servers > 1 ? `, with ${servers} ${termsOf(comparison).server}s` : ""),
    policy,
    cards: results.map((one) => ({
      discipline: one.discipline,
      label: POLICY_LABELS[one.discipline],
      value: format(one),
      verdict: one.excess === 0 || one.tooClose ? lead : `+${formatPercent(one.excess)}`,
      best: one.discipline === best || one.excess === 0 || one.tooClose === true,
    })),
  };
  const present = results.find(({ discipline }) => discipline === policy);
  if (!scenario || !present) return summary;
  const kept = yield* judged(ctx, scenario, measure);
  return {
    ...summary,
    kept: { value: format(kept), verdict: `Now: ${changeInWords(kept, present)}` },
  };
}

function panelOf(
  { options, comparison }: TabContext,
  content: TabContent,
  complete: boolean,
): ShownPanel {
  const { figures, reports, data = [], advice, proposals, moves } = content;
  const tables = reports.flatMap((report) => report.tables);
  const remarks = (kind: "warnings" | "notes", first: string[]): string[] => [
    ...new Set([...first, ...reports.flatMap((one) => one[kind] ?? [])]),
  ];
  const panel = {
    tab: options.tab,
    advice,
    figures: figures.map(({ data, layout }) => ({
      data,
      layout: { ...layout, height: advice ? 280 : 340 },
    })),
    tables: tables.map((table) => shown(table)),
    warnings: remarks("warnings", comparison.warnings),
    notes: remarks("notes", comparison.assumptions),
  };
  return { panel, tables: [...tables, ...data], complete, proposals, moves };
}

/** Computes the summary and then the open tab, passing each to `emit` as soon as it is ready. */
export function* answer(
  { model, scenario, options, simulate }: Question,
  memo: Memo,
  orders: Fit<AnyModel> | undefined,
  emit: (update: JobUpdate) => void,
): Task<void> {
  const compiled = compile(model);
  const objective = { measure: MEASURE_OF[options.measure], of: options.of };
  const seed = checkWhole("seed", options.seed, 0);
  const comparison = yield* memo.get("Comparing the disciplines", [model, objective, seed], () =>
    compareWork(compiled, objective, { seed }),
  );
  const ctx: TabContext = {
    ...{ compiled, comparison, options, simulate, orders, memo },
    scenario: scenario ? inUnit(scenario, model.timeUnit) : undefined,
    show: (content) => emit({ panel: panelOf(ctx, content, false) }),
  };
  const report = reportOf(comparison)!;
  emit({
    summary: { summary: yield* summaryOf(ctx), tables: report.tables, text: reportText(report) },
  });
  emit({ panel: panelOf(ctx, yield* TAB_BUILDERS[options.tab](ctx), true) });
}

/** Computes on this thread for `budgetMs`. If that is finite, errors are left to the worker. */
export function answerNow(question: Question, memo: Memo, budgetMs: number): JobUpdate {
  const update = {};
  const end = performance.now() + budgetMs;
  const task = answer(question, memo, undefined, (more) => Object.assign(update, more));
  try {
    unmonitored(() => {
      while (!task.next().done && performance.now() < end);
    });
  } catch (error) {
    if (budgetMs === Infinity) throw error;
  }
  return update;
}
