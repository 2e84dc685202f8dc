import type { AnyModel } from "@sojourn/core";
import { batchWords, rateText, rounded, unitOf, withArrivalRate } from "@sojourn/core/internal";
import type { Task } from "../compute/memo";
import type { Verdict } from "../contract";
import { termsOf } from "../terms";
import {
  judged,
  measuredText,
  orMessage,
  type Tab,
  type TabContent,
  type TabContext,
} from "./context";
import { promiseOf, REPLAYED, type ServiceLevel } from "./promise";
import { ownWarnings, realVerdict, replayed } from "./real-days";
import { Suggestions } from "./suggestions";
import { type Answer, crewNeeded, fewestPickers, mostOrders, whetherKept } from "./verdicts";

const STEADY = "If demand were steady";

/** The label of the real days' card. It names the file's demand if the model's differs. */
function realLabel({ orders, model, demand }: TabContext): string {
  if (!orders) return "On the real days";
  const { rate, timeUnit } = orders.arrivals!;
  const timed = { timeUnit, ...unitOf(model) };
  const own = rateText(rate, { ...timed, timeUnit });
  if (own === rateText(demand, timed)) return "On the real days";
  return `On the real days, at their ${own.replace(` ${batchWords(timed)[1]}`, "")}`;
}

/** Computes the Decide tab. The answer to act on comes first, and each other is shown as it arrives. */
class Adviser {
  private readonly model: AnyModel;
  private readonly promise: ServiceLevel;
  private readonly verdicts = new Map<string, Verdict>();
  private readonly warnings: string[] = [];
  private readonly suggestions: Suggestions;

  constructor(private readonly ctx: TabContext) {
    this.model = withArrivalRate(ctx.model, ctx.demand);
    this.promise = promiseOf(ctx);
    this.suggestions = new Suggestions(ctx, this.model, () => this.show());
  }

  *advise(): Task<TabContent> {
    const { ctx, model, verdicts } = this;
    const { quantile, target, replayed: promised } = this.promise;
    const terms = termsOf(model);
    const real = ctx.file?.timed ? realLabel(ctx) : undefined;
    const most = model.timeUnit ? `Most ${terms.rate.toLowerCase()}` : "Highest rate λ";
    const aside = real ? ", if steady" : "";
    const steady = [
      real ? STEADY : "At a steady demand",
      most + aside,
      `Fewest ${terms.server}s${aside}`,
    ];
    const labels = [...(real ? [real] : []), ...(target === undefined ? [] : steady)];
    for (const label of labels) verdicts.set(label, { label });
    this.show();

    if (real) yield* this.answer(real, this.onRealDays());
    else if (ctx.whyNoOrders) this.warnings.push(ctx.whyNoOrders);
    if (!real && !promised) yield* this.answer("Today", this.today());
    if (target !== undefined) yield* this.answer(steady[0], this.whetherKept(target, !real));
    if (real && ctx.orders && promised) {
      const needed = yield* orMessage(crewNeeded(ctx, model));
      const { detail = "", warnings = [] } =
        typeof needed === "string" ? { warnings: [needed] } : needed;
      const card = verdicts.get(real)!;
      verdicts.set(real, { ...card, detail: `${card.detail}\n${detail}`.trim() });
      this.warnings.push(...warnings);
      this.show();
    }
    yield* ctx.summarise();
    if (target !== undefined) {
      yield* this.answer(steady[2], fewestPickers(ctx, model, { quantile, target }));
      yield* this.answer(steady[1], mostOrders(ctx, model, { quantile, target }));
    }
    if (!ctx.isOverloaded) yield* this.suggestions.find();
    return this.content();
  }

  private *onRealDays(): Task<Answer> {
    const { ctx } = this;
    if (!ctx.orders) return { value: "Not known", assumes: ctx.whyNoOrders };
    const replay = yield* replayed(ctx);
    const warnings = ownWarnings(ctx, replay);
    if (replay.onTime) return { ...realVerdict(ctx, replay), warnings };
    const [{ time: value, interval }] = replay[ctx.options.of].quantiles!;
    return { ...this.unpromised(measuredText({ value, interval }, replay.timeUnit)), warnings };
  }

  private *today(): Task<Answer> {
    const { ctx, model } = this;
    if (ctx.isOverloaded) return this.unpromised("No end: overloaded");
    const now = yield* judged(ctx, model, { quantile: this.promise.quantile });
    return { ...this.unpromised(measuredText(now, model.timeUnit)), warnings: now.warnings };
  }

  private unpromised(value: string): Answer {
    const share = `${rounded(100 * this.promise.quantile)}% of ${termsOf(this.model).orders}`;
    return {
      value,
      detail: `${share} take at most this.`,
      assumes: "Enter the time that you would promise.",
    };
  }

  private *whetherKept(target: number, isFirst: boolean): Task<Answer> {
    const { ctx, model } = this;
    const answer = yield* whetherKept(ctx, model, { quantile: this.promise.quantile, target });
    const { orders } = termsOf(model);
    const arrivals = model.arrivals
      ? `as the model's arrivals say`
      : "at random, at one rate all day";
    return { ...answer, ...(isFirst && { assumes: `Assumes that ${orders} come ${arrivals}.` }) };
  }

  private *answer(label: string, task: Task<Answer>): Task<void> {
    const found = yield* orMessage(task);
    const { warnings = [], ...verdict } =
      typeof found === "string"
        ? { value: "Not known", detail: "The warning below says why", warnings: [found] }
        : found;
    this.verdicts.set(label, { label, ...verdict });
    this.warnings.push(...warnings);
    this.show();
  }

  private show(): void {
    this.ctx.show(this.content());
  }

  private content(): TabContent {
    const { reports, ...rest } = this.suggestions.content();
    return {
      ...rest,
      height: 280,
      verdicts: [...this.verdicts.values()],
      reports: [{ tables: [], warnings: [...this.warnings] }, ...reports],
    };
  }
}

export const decideTab: Tab = {
  label: "Decide",
  inputs: [...REPLAYED, "maxMoves"],
  takesOverload: true,
  summarisesItself: true,
  build: (ctx) => new Adviser(ctx).advise(),
};
