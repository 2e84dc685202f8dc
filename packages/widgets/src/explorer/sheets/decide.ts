import type { AnyModel } from "@sojourn/core";
import {
  asTime,
  checkWhole,
  crossoversWork,
  excessOver,
  formatCell,
  formatPercent,
  gainsTable,
  InputError,
  isExact,
  labelOf,
  movesTable,
  rateText,
  rounded,
  sensitivityWork,
  totalRate,
  withArrivalRate,
} from "@sojourn/core/internal";
import { plotMoves } from "../../figures/moves";
import { plotSensitivity } from "../../figures/sensitivity";
import type { Suggestion, Verdict } from "../contract";
import { termsOf } from "../terms";
import type { Task } from "../workshop/memo";
import { type Idea, movingIdea, plainIdeas, relaxed, searchedIdea } from "./ideas";
import { atAnyLoad } from "./model";
import { hasOwnOrders, misfitOf } from "./orders";
import { outcomeOf, type Pledge, promiseOf } from "./promise";
import {
  cellOf,
  changeInWords,
  judged,
  report,
  type Scene,
  type Sheet,
  shown,
  type Valued,
} from "./scene";
import { type Answer, fewestPickers, mostOrders, onRealDays, whetherKept } from "./verdicts";

/** A smaller gain is not worth a change. */
const LEAST_GAIN = 0.001;

type Question = [
  label: string,
  answer: (scene: Scene, model: AnyModel, promise: Required<Pledge>) => Task<Answer>,
];

/** The file's demand in words, if the model's is another. */
function ownDemand({ orders, compiled }: Scene): string {
  const { rate, timeUnit } = orders!.arrivals!;
  const [own, set] = [
    rateText(rate, timeUnit),
    rateText(totalRate(compiled.system), compiled.model.timeUnit ?? timeUnit),
  ];
  return own === set ? ", on the real days" : `, at ${own.replace(" orders", "")}`;
}

/** The Decide tab, which shows each answer as it comes, the quickest first. */
class Adviser {
  private readonly model: AnyModel;
  private readonly promise: Pledge;
  private verdicts: Verdict[] = [];
  private found: { idea: Idea; gain: number; after: Valued; suggestion: Suggestion }[] = [];
  private readonly notes: string[] = [];
  private readonly rest: Sheet = { figures: [], reports: [], data: [] };

  constructor(
    private readonly scene: Scene,
    private readonly warnings: string[] = [],
  ) {
    const { model, system } = scene.compiled;
    this.model = withArrivalRate(model, totalRate(system));
    this.promise = promiseOf(scene);
    checkWhole("The most products to move", scene.options.maxMoves, 2);
  }

  *advise(): Task<Sheet> {
    const {
      scene,
      model,
      promise: { quantile, target },
    } = this;
    const terms = termsOf(model.timeUnit);
    const questions: Question[] = [
      ["At a steady demand", whetherKept],
      [model.timeUnit ? `Most ${terms.rate.toLowerCase()}` : "Highest rate λ", mostOrders],
      [`Fewest ${terms.server}s`, fewestPickers],
      ...(scene.orders?.arrivals ? [[`Replayed${ownDemand(scene)}`, onRealDays] as Question] : []),
    ];
    this.verdicts = target === undefined ? [] : questions.map(([label]) => ({ label }));
    scene.show(this.sheet());

    const now = yield* judged(scene, model, { quantile });
    this.warnings.push(...now.warnings);
    if (target === undefined) {
      const label = `Today, ${rounded(100 * quantile)}% of ${terms.orders} take at most`;
      this.verdicts = [
        { label, value: this.said(now), detail: "Enter the time that you would promise." },
      ];
    }
    for (const k of [0, 1, 2]) yield* this.answer(k, questions[k]);
    for (const idea of plainIdeas(scene, model)) yield* this.weigh(idea, now);
    if (questions[3]) yield* this.answer(3, questions[3]);
    yield* this.search(now);
    if (isExact(scene.compiled.system)) yield* this.explain();
    return this.sheet();
  }

  private *answer(k: number, [label, ask]: Question): Task<void> {
    const { quantile, target } = this.promise;
    if (target === undefined) return;
    const answer: Answer = (yield* this.trying(
      label,
      ask(this.scene, this.model, { quantile, target }),
    )) ?? {
      value: "Not known",
      detail: "The warning below says why",
    };
    const { warnings = [], ...verdict } = answer;
    this.verdicts = this.verdicts.map((old, at) => (at === k ? { label, ...verdict } : old));
    this.warnings.push(...warnings);
    this.scene.show(this.sheet());
  }

  private *search(now: Valued): Task<void> {
    const { scene, model, rest } = this;
    if (!relaxed(model)) {
      return void this.notes.push(
        "Gates, visiting orders and moves are not searched where a visit is limited.",
      );
    }
    const movable = scene.orders?.products && hasOwnOrders(scene);
    if (scene.orders?.products && !movable) {
      this.warnings.push(
        "No products are moved, since the model's kinds of order are not those listed in the file, and would be lost. Make the model again to try it.",
      );
    }
    const moving =
      movable &&
      (yield* this.trying("Moving products", movingIdea(scene, model, this.promise.quantile)));
    if (moving && moving.search!.allocation!.moves.length) {
      const { allocation } = moving.search!;
      rest.figures.push(plotMoves({ ...moving.search!, warnings: [] }));
      rest.reports.push({ tables: [gainsTable(allocation!)] });
      rest.moves = movesTable(allocation!);
      if (!isExact(scene.compiled.system)) {
        this.notes.push(
          "The gains by the number of moves leave out carts, dispatch and peaks. The ranked changes count them.",
        );
      }
    }
    if (moving) yield* this.weigh(moving, now);
    if (moving && !this.found.some(({ idea }) => idea === moving)) {
      this.notes.push(
        `No way was found to gain by moving up to ${scene.options.maxMoves} products.`,
      );
    }
    // Without travel times, another order would cost a warehouse no walking, which is not so.
    const levers =
      model.timeUnit && !model.travel ? (["gates"] as const) : (["gates", "order"] as const);
    for (const over of levers) {
      const idea = yield* this.trying(
        `The search of ${over === "order" ? "visiting orders" : over}`,
        searchedIdea(scene, model, over),
      );
      if (idea) yield* this.weigh(idea, now);
    }
  }

  private *weigh(idea: Idea, now: Valued): Task<void> {
    const { quantile, target } = this.promise;
    const after =
      idea.model === this.model
        ? undefined
        : yield* this.trying("", judged(this.scene, idea.model, { quantile }));
    const gain = after ? -excessOver(now.value, after.value) : 0;
    if (after && gain >= LEAST_GAIN) {
      const { id, change, detail, search } = idea;
      const unsure = changeInWords(now, after) === "too close to call";
      const suggestion = {
        ...{ id, change, detail, result: this.said(after) },
        gain: unsure ? "too close to call" : formatPercent(gain, after.interval ? 2 : 3),
        promise: target === undefined ? "" : outcomeOf(after, target),
      };
      this.found = [...this.found, { idea, gain, after, suggestion }].sort(
        (a, b) => b.gain - a.gain,
      );
      this.warnings.push(
        ...[...(search?.warnings ?? []), ...after.warnings].map((text) => `${change}: ${text}`),
      );
    }
    this.scene.show(this.sheet());
  }

  /** What moves the mean, and where the best discipline changes. */
  private *explain(): Task<void> {
    const { scene, model, rest } = this;
    const [{ of }, anyLoad] = [scene.options, atAnyLoad(scene)];
    const responses = yield* scene.memo.get("Finding what matters most", [model, of], () =>
      sensitivityWork(model, of),
    );
    rest.figures.push(plotSensitivity(responses));
    rest.data!.push(...report(responses).tables);
    rest.reports.push(
      report(
        yield* scene.memo.get("Finding where the best discipline changes", [anyLoad, of], () =>
          crossoversWork(anyLoad, { of }),
        ),
      ),
    );
  }

  /** One answer that cannot be had should not cost the others. With no `what`, nothing is said of it. */
  private *trying<Result>(what: string, task: Task<Result>): Task<Result | undefined> {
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

  private said(time: Valued): string {
    return formatCell(asTime(cellOf(time), this.model.timeUnit));
  }

  private sheet(): Sheet {
    const {
      found,
      verdicts,
      warnings,
      notes,
      rest,
      model: { timeUnit },
    } = this;
    const caption = labelOf({
      measure: { quantile: this.promise.quantile },
      of: this.scene.options.of,
      timeUnit,
    });
    const answers = {
      title: "The promise",
      rows: verdicts.map(({ label, value, detail }) => [label, value, detail]),
    };
    const changes = {
      columns: ["Change", caption, "Gain"],
      rows: found.map(({ idea, after, gain }) => [
        idea.change,
        asTime(cellOf(after), timeUnit),
        gain,
      ]),
    };
    return {
      ...rest,
      reports: [...rest.reports, { tables: [], warnings, notes }],
      data: [answers, changes, ...rest.data!],
      advice: {
        verdicts,
        caption,
        suggestions: found.map(({ suggestion }) => suggestion),
        moves: rest.moves && shown(rest.moves, Infinity),
      },
      proposals: Object.fromEntries(
        found.map(({ idea: { id, model, locations } }) => [id, { model, locations }]),
      ),
    };
  }
}

export function decideSheet(scene: Scene): Task<Sheet> {
  const misfit = misfitOf(scene);
  return (
    misfit ? new Adviser({ ...scene, orders: undefined }, [misfit]) : new Adviser(scene)
  ).advise();
}
