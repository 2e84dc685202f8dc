import type { AnyModel, Fit } from "@sojourn/core";
import {
  asMeasured,
  checkWhole,
  demandOf,
  draftOf,
  formatCell,
  formatNumber,
  formatPercent,
  InputError,
  labelOf,
  POLICY_LABELS,
  policyOf,
  reportOf,
  reportText,
  revise,
  unmonitored,
  withInterval,
  withLoad,
} from "@sojourn/core/internal";
import type { Summary } from "../contract";
import { inPageWords } from "../page-words";
import { inUnit } from "../scaling";
import { TABS } from "../tabs";
import {
  changeInWords,
  compared,
  judged,
  type Measured,
  note,
  type TabContext,
  type TabContent,
  shown,
} from "../tabs/context";
import { ordersFor } from "../tabs/orders";
import { termsOf } from "../terms";
import type { JobUpdate, Question, ShownPanel, ShownSummary } from "./jobs";
import type { Memo, Task } from "./memo";

function* cardsOf(ctx: TabContext): Task<Summary> {
  const { compiled, scenario } = ctx;
  const comparison = yield* compared(ctx);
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
    warnings: comparison.warnings.map((text) => inPageWords(text, compiled.model)),
  };
  const present = results.find(({ discipline }) => discipline === policy);
  if (!scenario || !present) return summary;
  const kept = yield* judged(ctx, scenario, measure);
  return {
    ...summary,
    kept: { value: format(kept), verdict: `Now: ${changeInWords(kept, present)}` },
  };
}

function* summaryOf(ctx: TabContext): Task<ShownSummary> {
  if (ctx.isOverloaded) {
    const caption = "Overloaded, so there is no steady state";
    const summary = { caption, policy: policyOf(ctx.compiled.system), cards: [], warnings: [] };
    return { summary, tables: [], text: caption };
  }
  const report = reportOf(yield* compared(ctx))!;
  return { summary: yield* cardsOf(ctx), tables: report.tables, text: reportText(report) };
}

/** What stands under the cards, `said`, is not said again. */
function panelOf(
  { options, model }: TabContext,
  content: TabContent,
  complete: boolean,
  said: readonly string[],
): ShownPanel {
  const { figures, reports, data = [], proposals, moves, height = 340, ...rest } = content;
  const tables = reports.flatMap((report) => report.tables);
  const remarks = (kind: "warnings" | "notes"): string[] =>
    [
      ...new Set(reports.flatMap((one) => one[kind] ?? []).map((text) => inPageWords(text, model))),
    ].filter((text) => !said.includes(text));
  const panel = {
    ...rest,
    tab: options.tab,
    figures: figures.map(({ data, layout }) => ({ data, layout: { ...layout, height } })),
    tables: tables.map((table) => shown(table)),
    warnings: remarks("warnings"),
    notes: remarks("notes"),
  };
  const verdicts = rest.verdicts?.map(({ label, value, detail, assumes }) => [
    label,
    value,
    [detail, assumes].filter(Boolean).join("\n"),
  ]);
  const answers = verdicts?.length ? [{ title: "Answers", rows: verdicts }] : [];
  return { panel, tables: [...answers, ...tables, ...data], complete, proposals, moves };
}

const OVERLOADED =
  "This tab is about the steady state, which an overloaded model does not have. Decide says what it would take.";

function* contentOf(ctx: TabContext): Task<TabContent> {
  const { build, needsFile, takesOverload, summarisesItself } = TABS[ctx.options.tab];
  if (!summarisesItself) yield* ctx.summarise();
  if (ctx.isOverloaded && !takesOverload) return { figures: [], reports: [note(OVERLOADED)] };
  if (needsFile && !ctx.orders) {
    return { figures: [], reports: [{ tables: [], warnings: [ctx.whyNoOrders!] }] };
  }
  const content = yield* build(ctx);
  const assumed = { tables: [], notes: ctx.compiled.assumptions };
  return { ...content, reports: [...content.reports, assumed] };
}

/** Computes the summary and the open tab, passing each to `emit` as soon as it is ready. */
export function* answer(
  question: Question,
  memo: Memo,
  fit: Fit<AnyModel> | undefined,
  emit: (update: JobUpdate) => void,
): Task<void> {
  const { model, scenario, options } = question;
  checkWhole("seed", options.seed, 0);
  const draft = draftOf(model);
  let compiled;
  try {
    compiled = revise(draft, draft.model);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  let summary: ShownSummary | undefined;
  const show = (content: TabContent, complete: boolean): void =>
    emit({ panel: panelOf(ctx, content, complete, summary?.summary.warnings ?? []) });
  const ctx: TabContext = {
    ...question,
    ...ordersFor(question, fit),
    memo,
    compiled: compiled ?? revise(draft, withLoad(draft.model, 1e-9)),
    isOverloaded: !compiled,
    demand: demandOf(draft),
    scenario: scenario ? inUnit(scenario, model.timeUnit) : undefined,
    show: (content) => show(content, false),
    *summarise() {
      if (!summary) emit({ summary: (summary = yield* summaryOf(ctx)) });
    },
  };
  const content = yield* contentOf(ctx);
  if (!summary) ctx.show(content);
  yield* ctx.summarise();
  show(content, true);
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
