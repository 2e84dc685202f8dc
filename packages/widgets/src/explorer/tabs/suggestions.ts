// The changes that the Decide tab ranks, by their gain at a steady demand.
import type { AnyModel } from "@sojourn/core";
import {
  asTime,
  checkWhole,
  crossoversWork,
  excessOver,
  formatPercent,
  gainsTable,
  isExact,
  labelOf,
  movesTable,
  sensitivityWork,
  whyInfinite,
} from "@sojourn/core/internal";
import { plotMoves } from "../../figures/moves";
import { plotSensitivity } from "../../figures/sensitivity";
import type { Task } from "../compute/memo";
import type { Suggestion } from "../contract";
import {
  type Candidate,
  movesCandidate,
  relaxed,
  searchCandidate,
  simpleCandidates,
} from "./candidates";
import {
  cellOf,
  changeInWords,
  judged,
  type Measured,
  measuredText,
  orMessage,
  report,
  shown,
  type TabContent,
  type TabContext,
} from "./context";
import { atAnyLoad } from "./model";
import { hasOwnOrders } from "./orders";
import { outcomeOf, promiseOf, type ServiceLevel } from "./promise";
import { FEW_REPLICATIONS, outcomeOfShare, replayed } from "./real-days";

/** Changes that gain less than this fraction are not suggested. */
const LEAST_GAIN = 0.001;

export class Suggestions {
  private readonly promise: ServiceLevel;
  private readonly found: {
    candidate: Candidate;
    gain: number;
    after: Measured;
    suggestion: Suggestion;
  }[] = [];
  /** The percentile that the changes are set against. */
  private now?: Measured;
  private readonly warnings: string[] = [];
  private readonly notes: string[] = [];
  private readonly extras: TabContent = { figures: [], reports: [], data: [] };

  /** `model` holds its arrival rate. */
  constructor(
    private readonly ctx: TabContext,
    private readonly model: AnyModel,
    private readonly onChange: () => void,
  ) {
    this.promise = promiseOf(ctx);
    checkWhole("The most products to move", ctx.options.maxMoves, 2);
  }

  *find(): Task<void> {
    const { ctx, model } = this;
    const { quantile } = this.promise;
    const now = yield* this.attempt("The changes", judged(ctx, model, { quantile }));
    if (!now) return;
    this.now = now;
    this.warnings.push(...now.warnings);
    for (const candidate of simpleCandidates(ctx, model)) yield* this.evaluate(candidate, now);
    yield* this.search(now);
    const { system } = ctx.compiled;
    if (isExact(system) && !whyInfinite(system, { kind: "sojourn" }, 1)) yield* this.explain();
  }

  content(): TabContent {
    const { found, warnings, notes, extras, ctx } = this;
    const { timeUnit } = this.model;
    const measure = { quantile: this.promise.quantile };
    const caption = labelOf({ measure, of: ctx.options.of, timeUnit });
    const changes = {
      columns: ["Change", caption, "Gain", "If steady", "On the real days"],
      rows: found.map(({ candidate, after, gain, suggestion }) => [
        candidate.change,
        asTime(cellOf(after), timeUnit),
        gain,
        suggestion.promise,
        suggestion.real,
      ]),
    };
    const advice = {
      caption,
      now: this.now && measuredText(this.now, timeUnit),
      suggestions: found.map(({ suggestion }) => suggestion),
      moves: extras.moves && shown(extras.moves, Infinity),
    };
    return {
      ...extras,
      reports: [...extras.reports, { tables: [], warnings, notes }],
      data: [changes, ...extras.data!],
      advice: ctx.isOverloaded ? undefined : advice,
      proposals: Object.fromEntries(
        found.map(({ candidate: { id, model, moves } }) => [id, { model, moves }]),
      ),
    };
  }

  private *search(now: Measured): Task<void> {
    const { ctx, model, extras } = this;
    if (!relaxed(model)) {
      return void this.notes.push(
        "Gates, visiting orders and moves are not searched under a policy that has no exact answer.",
      );
    }
    const movable = ctx.orders?.products && hasOwnOrders(ctx);
    if (ctx.orders?.products && !movable) {
      this.warnings.push(
        "No products are moved, since the model's kinds of order are not those listed in the file, and would be lost. Make the model again to try it.",
      );
    }
    const moving = movable && (yield* this.attempt("Moving products", movesCandidate(ctx, model)));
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
        real: yield* this.onRealDays(candidate),
      };
      this.found.push({ candidate, gain, after, suggestion });
      this.found.sort((a, b) => b.gain - a.gain);
      this.warnings.push(
        ...[...(search?.warnings ?? []), ...after.warnings].map((text) => `${change}: ${text}`),
      );
    }
    this.onChange();
  }

  /** Moved products are left out, since their replay would need the file read again. */
  private *onRealDays({ model, moves }: Candidate): Task<string | undefined> {
    const { ctx, promise } = this;
    if (!ctx.orders?.arrivals || !promise.replayed || moves) return undefined;
    const { replications: most } = yield* replayed(ctx);
    const replications = Math.min(most, FEW_REPLICATIONS);
    const replay = yield* this.attempt("", replayed(ctx, { model, replications }));
    return replay && outcomeOfShare(replay.onTime!, promise.quantile);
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
  private *attempt<Result extends object>(
    what: string,
    task: Task<Result>,
  ): Task<Result | undefined> {
    const result = yield* orMessage(task);
    if (typeof result !== "string") return result;
    if (what) this.warnings.push(`${what}: ${result}`);
    return undefined;
  }
}
