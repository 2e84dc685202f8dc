import type { Progress } from "@sojourn/core";
import type { ActionCounts, Part, Status } from "./contract";
import type { WorkerClient } from "./worker-client";
import { answerNow } from "./compute/answer";
import type { JobUpdate, Question, ShownPanel, ShownSummary, OrderSource } from "./compute/jobs";
import { Memo } from "./compute/memo";
import { keysOf, sameItems } from "./questions";
import { needsOrders } from "./tabs";

const PARTS = ["summary", "panel"] as const;

interface Asked {
  question: Question;
  source?: OrderSource;
  keys: Record<Part, unknown[]>;
  counts: ActionCounts;
}

/** The latest results with the inputs of each, and the job that is computing the next ones. */
export class Answers {
  summary?: ShownSummary & { asked: Asked };
  panel?: ShownPanel & { asked: Asked };
  progress: Progress | null = null;
  error: string | null = null;
  /** Not set while there is no valid model. */
  private wanted?: Asked;
  /** The question last sent to the worker, unless it has been dropped since. */
  private begun?: Asked;
  private readonly memo = new Memo();

  constructor(
    private readonly worker: WorkerClient,
    private readonly onUpdate: () => void,
  ) {}

  want(
    question: Question | undefined,
    source: OrderSource | undefined,
    counts: ActionCounts,
  ): void {
    if (!question) {
      this.drop();
      return void (this.wanted = this.summary = this.panel = undefined);
    }
    const keys = keysOf(question, source);
    if (PARTS.every((part) => sameItems(this.wanted?.keys[part], keys[part]))) return;
    this.wanted = { question, source, keys, counts };
  }

  isCurrent(part: Part): boolean {
    return (
      this.wanted !== undefined && sameItems(this[part]?.asked.keys[part], this.wanted.keys[part])
    );
  }

  get isComplete(): boolean {
    return this.isCurrent("panel") && this.isCurrent("summary") && this.panel!.complete;
  }

  get outdated(): Status["outdated"] {
    const parts = PARTS.filter((part) => !this.isCurrent(part));
    return Object.fromEntries(parts.map((part) => [part, this[part]?.asked.counts ?? {}]));
  }

  /** Sends the wanted question once. With `warm`, even if it is answered, to fill the caches. */
  begin(warm = false): void {
    const asked = this.wanted;
    if (!asked || this.begun === asked || (this.isComplete && !warm && !this.progress)) return;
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
    if (!asked || this.isComplete || (asked.source && needsOrders(asked.question.options.tab))) {
      return;
    }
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
    if (!this.wanted) return;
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
