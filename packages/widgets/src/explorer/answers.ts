import type { Progress } from "@sojourn/core";
import { needsOrders, SUMMARY_OPTIONS } from "./changes";
import type { ActionCounts, Part, Status } from "./contract";
import type { WorkerClient } from "./worker-client";
import { answerNow } from "./compute/answer";
import type { JobUpdate, Question, ShownPanel, ShownSummary, OrderSource } from "./compute/jobs";
import { Memo } from "./compute/memo";

/** The inputs of each part. They are never mutated, so they are compared by identity. */
type Keys = Record<Part, unknown[]>;

interface Asked {
  question: Question;
  source?: OrderSource;
  keys: Keys;
  counts: ActionCounts;
}

export const sameItems = (one: unknown[] = [], other: unknown[]): boolean =>
  one.length === other.length && one.every((item, k) => item === other[k]);

/** The latest results with the inputs of each, and the job that is computing the next ones. */
export class Answers {
  summary?: ShownSummary & { asked: Asked };
  panel?: ShownPanel & { asked: Asked };
  progress: Progress | null = null;
  error: string | null = null;
  private wanted!: Asked;
  /** The question last sent to the worker, unless it has been dropped since. */
  private begun?: Asked;
  private readonly memo = new Memo();

  constructor(
    private readonly worker: WorkerClient,
    private readonly onUpdate: () => void,
  ) {}

  want(question: Question, source: OrderSource | undefined, counts: ActionCounts): void {
    const { model, scenario, options, simulate } = question;
    const keys = {
      summary: [model, scenario, ...SUMMARY_OPTIONS.map((key) => options[key])],
      panel: [model, scenario, source, simulate, ...Object.values(options)],
    };
    if (sameItems(this.wanted?.keys.panel, keys.panel)) return;
    this.wanted = { question, source, keys, counts };
  }

  isCurrent(part: Part): boolean {
    return sameItems(this[part]?.asked.keys[part], this.wanted.keys[part]);
  }

  get isComplete(): boolean {
    return this.isCurrent("panel") && this.isCurrent("summary") && this.panel!.complete;
  }

  get outdated(): Status["outdated"] {
    const parts = (["summary", "panel"] as const).filter((part) => !this.isCurrent(part));
    return Object.fromEntries(parts.map((part) => [part, this[part]?.asked.counts ?? {}]));
  }

  /** Sends the wanted question once. With `warm`, even if it is answered, to fill the caches. */
  begin(warm = false): void {
    const asked = this.wanted;
    if (this.begun === asked || (this.isComplete && !warm && !this.progress)) return;
    [this.begun, this.error] = [asked, null];
    this.progress = this.isComplete
      ? null
      : (this.progress ?? { stage: "Computing", done: 0, total: 0 });
    this.worker.run({ question: asked.question }, asked.source, (update) => {
      this.take(asked, update);
      this.onUpdate();
    });
  }

  /** Computes on this thread, for a waiting cell, and stops once `budgetMs` has passed. */
  computeHere(budgetMs: number): void {
    const asked = this.wanted;
    if (this.isComplete || (asked.source && needsOrders(asked.question.options.tab))) return;
    const update = answerNow(asked.question, this.memo, budgetMs);
    this.take(asked, { summary: update.summary, panel: update.panel });
    if (this.isComplete && this.progress) this.drop();
  }

  /** Stops the running job. Returns whether one was in progress. */
  drop(): boolean {
    const wasBusy = this.progress !== null;
    if (this.begun) this.worker.stop();
    [this.begun, this.progress, this.error] = [undefined, null, null];
    return wasBusy;
  }

  private take(asked: Asked, { summary, panel, progress, error, done }: JobUpdate): void {
    // During a drag a stale result is better than none, but it never replaces a current one.
    const isWanted = asked === this.wanted;
    if (summary && !this.isCurrent("summary")) this.summary = { ...summary, asked };
    if (panel && (this.isCurrent("panel") ? isWanted && !this.panel!.complete : true)) {
      this.panel = { ...panel, asked };
    }
    if (asked !== this.begun) return;
    if (progress && !this.isComplete) this.progress = progress;
    if (done || error !== undefined) [this.progress, this.error] = [null, error ?? null];
  }
}
