import type { AnyModel } from "@sojourn/core";
import {
  asTime,
  checkWhole,
  crossoversWork,
  excessOver,
  formatPercent,
  gainsTable,
  InputError,
  isExact,
  labelOf,
  movesTable,
  batchWords,
  rateText,
  unitOf,
  whyInfinite,
  rounded,
  sensitivityWork,
  totalRate,
  withArrivalRate,
} from "@sojourn/core/internal";
import { plotMoves } from "../../figures/moves";
import { plotSensitivity } from "../../figures/sensitivity";
import type { Suggestion, Verdict } from "../contract";
import { termsOf } from "../terms";
import type { Task } from "../compute/memo";
import {
  type Candidate,
  movesCandidate,
  simpleCandidates,
  relaxed,
  searchCandidate,
} from "./candidates";
import { atAnyLoad } from "./model";
import { hasOwnOrders, mismatchOf } from "./orders";
import { outcomeOf, type ServiceLevel, promiseOf } from "./promise";
import {
  cellOf,
  changeInWords,
  judged,
  type Measured,
  measuredText,
  report,
  shown,
  type TabContent,
  type TabContext,
} from "./context";
import { type Answer, fewestPickers, mostOrders, onRealDays, whetherKept } from "./verdicts";

/** Changes that gain less than this fraction are not suggested. */
const LEAST_GAIN = 0.001;

type Question = [
  label: string,
  answer: (ctx: TabContext, model: AnyModel, promise: Required<ServiceLevel>) => Task<Answer>,
];

/** The end of the replay card's label. It names the file's demand if the model's differs. */
function ownDemand({ orders, compiled }: TabContext): string {
  const { rate, timeUnit } = orders!.arrivals!;
  const timed = { timeUnit, ...unitOf(compiled.model) };
  const own = rateText(rate, { ...timed, timeUnit });
  if (own === rateText(totalRate(compiled.system), timed)) return ", on the real days";
  return `, at ${own.replace(` ${batchWords(timed)[1]}`, "")}`;
}

/** Computes the Decide tab, showing each answer as it arrives, the quickest first. */
class Adviser {
  private readonly model: AnyModel;
  private readonly promise: ServiceLevel;
  private verdicts: Verdict[] = [];
  private found: { candidate: Candidate; gain: number; after: Measured; suggestion: Suggestion }[] =
    [];
  private readonly notes: string[] = [];
  private readonly extras: TabContent = { figures: [], reports: [], data: [] };

  constructor(
    private readonly ctx: TabContext,
    private readonly warnings: string[] = [],
  ) {
    const { model, system } = ctx.compiled;
    this.model = withArrivalRate(model, totalRate(system));
    this.promise = promiseOf(ctx);
    checkWhole("The most products to move", ctx.options.maxMoves, 2);
  }

  *advise(): Task<TabContent> {
    const { ctx, model } = this;
    const { quantile, target } = this.promise;
    const terms = termsOf(model);
    const questions: Question[] = [
      ["At a steady demand", whetherKept],
      [model.timeUnit ? `Most ${terms.rate.toLowerCase()}` : "Highest rate λ", mostOrders],
      [`Fewest ${terms.server}s`, fewestPickers],
      ...(ctx.orders?.arrivals ? [[`Replayed${ownDemand(ctx)}`, onRealDays] as Question] : []),
    ];
    this.verdicts = target === undefined ? [] : questions.map(([label]) => ({ label }));
    ctx.show(this.content());

    const now = yield* judged(ctx, model, { quantile });
    this.warnings.push(...now.warnings);
    if (target === undefined) {
      const label = `Today, ${rounded(100 * quantile)}% of ${terms.orders} take at most`;
      const value = measuredText(now, model.timeUnit);
      this.verdicts = [{ label, value, detail: "Enter the time that you would promise." }];
    }
    for (const k of [0, 1, 2]) yield* this.answer(k, questions[k]);
    for (const candidate of simpleCandidates(ctx, model)) yield* this.evaluate(candidate, now);
    if (questions[3]) yield* this.answer(3, questions[3]);
    yield* this.search(now);
    const { system } = ctx.compiled;
    if (isExact(system) && !whyInfinite(system, { kind: "sojourn" }, 1)) yield* this.explain();
    return this.content();
  }

  private *answer(k: number, [label, ask]: Question): Task<void> {
    const { quantile, target } = this.promise;
    if (target === undefined) return;
    const answer: Answer = (yield* this.attempt(
      label,
      ask(this.ctx, this.model, { quantile, target }),
    )) ?? { value: "Not known", detail: "The warning below says why" };
    const { warnings = [], ...verdict } = answer;
    this.verdicts = this.verdicts.map((old, at) => (at === k ? { label, ...verdict } : old));
    this.warnings.push(...warnings);
    this.ctx.show(this.content());
  }

  private *search(now: Measured): Task<void> {
    const { ctx, model, extras } = this;
    if (!relaxed(model)) {
      return void this.notes.push(
        "Gates, visiting orders and moves are not searched where a visit is limited.",
      );
    }
    const movable = ctx.orders?.products && hasOwnOrders(ctx);
    if (ctx.orders?.products && !movable) {
      this.warnings.push(
        "No products are moved, since the model's kinds of order are not those listed in the file, and would be lost. Make the model again to try it.",
      );
    }
    const moving =
      movable &&
      (yield* this.attempt("Moving products", movesCandidate(ctx, model, this.promise.quantile)));
    if (moving && moving.search!.allocation!.moves.length) {
      const { allocation } = moving.search!;
      extras.figures.push(plotMoves({ ...moving.search!, warnings: [] }));
      extras.reports.push({ tables: [gainsTable(allocation!)] });
      extras.moves = movesTable(allocation!);
      if (!isExact(ctx.compiled.system)) {
        this.notes.push(
          "The gains by the number of moves leave out carts, dispatch and peaks. The ranked changes count them.",
        );
      }
    }
    if (moving) yield* this.evaluate(moving, now);
    if (moving && !this.found.some(({ candidate }) => candidate === moving)) {
      this.notes.push(`No way was found to gain by moving up to ${ctx.options.maxMoves} products.`);
    }
    // Without travel times, reordering a warehouse's aisles would wrongly add no walking.
    const levers =
      model.timeUnit && !model.travel ? (["gates"] as const) : (["gates", "order"] as const);
    for (const over of levers) {
      const candidate = yield* this.attempt(
        `The search of ${over === "order" ? "visiting orders" : over}`,
        searchCandidate(ctx, model, over),
      );
      if (candidate) yield* this.evaluate(candidate, now);
    }
  }

  private *evaluate(candidate: Candidate, now: Measured): Task<void> {
    const { quantile, target } = this.promise;
    const after =
      candidate.model === this.model
        ? undefined
        : yield* this.attempt("", judged(this.ctx, candidate.model, { quantile }));
    const gain = after ? -excessOver(now.value, after.value) : 0;
    if (after && gain >= LEAST_GAIN) {
      const { id, change, detail, search } = candidate;
      const unsure = changeInWords(now, after) === "too close to call";
      const suggestion = {
        ...{ id, change, detail, result: measuredText(after, this.model.timeUnit) },
        gain: unsure ? "too close to call" : formatPercent(gain, after.interval ? 2 : 3),
        promise: target === undefined ? "" : outcomeOf(after, target),
      };
      this.found.push({ candidate, gain, after, suggestion });
      this.found.sort((a, b) => b.gain - a.gain);
      this.warnings.push(
        ...[...(search?.warnings ?? []), ...after.warnings].map((text) => `${change}: ${text}`),
      );
    }
    this.ctx.show(this.content());
  }

  /** Adds the mean's sensitivities, and the loads at which the best discipline changes. */
  private *explain(): Task<void> {
    const { ctx, model, extras } = this;
    const { of } = ctx.options;
    const anyLoad = atAnyLoad(ctx);
    const responses = yield* ctx.memo.get("Finding what matters most", [model, of], () =>
      sensitivityWork(model, of),
    );
    extras.figures.push(plotSensitivity(responses));
    extras.data!.push(...report(responses).tables);
    const crossovers = yield* ctx.memo.get(
      "Finding where the best discipline changes",
      [anyLoad, of],
      () => crossoversWork(anyLoad, { of }),
    );
    extras.reports.push(report(crossovers));
  }

  /** Turns an input or computation error into a warning about `what`, or ignores it if "". */
  private *attempt<Result>(what: string, task: Task<Result>): Task<Result | undefined> {
    try {
      return yield* task;
    } catch (error) {
      if (!(error instanceof InputError || (error as Error).name === "ComputationError")) {
        throw error;
      }
      if (what) this.warnings.push(`${what}: ${(error as Error).message}`);
      return undefined;
    }
  }

  private content(): TabContent {
    const { found, verdicts, warnings, notes, extras } = this;
    const { timeUnit } = this.model;
    const caption = labelOf({
      measure: { quantile: this.promise.quantile },
      of: this.ctx.options.of,
      timeUnit,
    });
    const answers = {
      title: "The promise",
      rows: verdicts.map(({ label, value, detail }) => [label, value, detail]),
    };
    const changes = {
      columns: ["Change", caption, "Gain"],
      rows: found.map(({ candidate, after, gain }) => [
        candidate.change,
        asTime(cellOf(after), timeUnit),
        gain,
      ]),
    };
    return {
      ...extras,
      reports: [...extras.reports, { tables: [], warnings, notes }],
      data: [answers, changes, ...extras.data!],
      advice: {
        verdicts,
        caption,
        suggestions: found.map(({ suggestion }) => suggestion),
        moves: extras.moves && shown(extras.moves, Infinity),
      },
      proposals: Object.fromEntries(
        found.map(({ candidate: { id, model, locations } }) => [id, { model, locations }]),
      ),
    };
  }
}

export function decideTab(ctx: TabContext): Task<TabContent> {
  const mismatch = mismatchOf(ctx);
  return (
    mismatch ? new Adviser({ ...ctx, orders: undefined }, [mismatch]) : new Adviser(ctx)
  ).advise();
}
