import type { AnyModel, Comparison, Fit, Measure } from "@sojourn/core";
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
import { SHEETS } from "../sheets";
import { changeInWords, judged, type Scene, type Sheet, shown } from "../sheets/scene";
import { termsOf } from "../terms";
import type { News, Question, ShownPanel } from "./jobs";
import type { Memo, Task } from "./memo";

const MEASURE_OF: Record<ExplorerMeasure, Measure> = {
  mean: "mean",
  variance: "variance",
  p95: { quantile: 0.95 },
  p99: { quantile: 0.99 },
};

function* summaryOf(scene: Scene): Task<Summary> {
  const { compiled, comparison, scenario } = scene;
  const { results, best, margin, measure, tooClose: undecided } = comparison;
  const lead = undecided
    ? "Too close to call"
    : margin > 0
      ? `Best by ${formatPercent(margin)}`
      : "Best, tied";
  const said = ({
    value,
    interval,
  }: Pick<Comparison["results"][0], "value" | "interval">): string =>
    interval || comparison.timeUnit
      ? formatCell(asMeasured(interval ? withInterval(value, interval) : value, comparison))
      : formatNumber(value, typeof measure === "object" ? 5 : 6);
  const { servers, timeUnit } = compiled.system;
  const policy = policyOf(compiled.system);
  const summary: Summary = {
    caption:
      labelOf(comparison) + (servers > 1 ? `, with ${servers} ${termsOf(timeUnit).server}s` : ""),
    policy,
    cards: results.map((one) => ({
      discipline: one.discipline,
      label: POLICY_LABELS[one.discipline],
      value: said(one),
      verdict: one.excess === 0 || one.tooClose ? lead : `+${formatPercent(one.excess)}`,
      best: one.discipline === best || one.excess === 0 || one.tooClose === true,
    })),
  };
  const present = results.find(({ discipline }) => discipline === policy);
  if (!scenario || !present) return summary;
  const kept = yield* judged(scene, scenario, measure);
  return {
    ...summary,
    kept: { value: said(kept), verdict: `Now: ${changeInWords(kept, present)}` },
  };
}

function panelOf({ options, comparison }: Scene, sheet: Sheet, complete: boolean): ShownPanel {
  const { figures, reports, data = [], advice, proposals, moves } = sheet;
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

/** Works out what to show, and tells each part as soon as it is known. */
export function* answer(
  { model, scenario, options, simulate }: Question,
  memo: Memo,
  orders: Fit<AnyModel> | undefined,
  tell: (news: News) => void,
): Task<void> {
  const compiled = compile(model);
  const [objective, seed] = [
    { measure: MEASURE_OF[options.measure], of: options.of },
    checkWhole("seed", options.seed, 0),
  ];
  const comparison = yield* memo.get("Comparing the disciplines", [model, objective, seed], () =>
    compareWork(compiled, objective, { seed }),
  );
  const scene: Scene = {
    ...{ compiled, comparison, options, simulate, orders, memo },
    scenario: scenario ? inUnit(scenario, model.timeUnit) : undefined,
    show: (sheet) => tell({ panel: panelOf(scene, sheet, false) }),
  };
  const report = reportOf(comparison)!;
  tell({
    summary: { summary: yield* summaryOf(scene), tables: report.tables, text: reportText(report) },
  });
  tell({ panel: panelOf(scene, yield* SHEETS[options.tab](scene), true) });
}

/** What can be worked out here within so many milliseconds. An error is left for the workshop to find. */
export function answerNow(question: Question, memo: Memo, patience: number): News {
  const [news, end] = [{}, performance.now() + patience];
  const task = answer(question, memo, undefined, (more) => Object.assign(news, more));
  try {
    unmonitored(() => {
      while (!task.next().done && performance.now() < end);
    });
  } catch (error) {
    if (patience === Infinity) throw error;
  }
  return news;
}
