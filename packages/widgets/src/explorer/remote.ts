import type { Thread } from "../platform";
import { after } from "../timer";
import type { Job, News, Order, Reply, Source } from "./workshop/jobs";

export type StartThread = (
  receive: (reply: Reply) => void,
  fail: (reason: string) => void,
) => Thread<Order>;

/** Milliseconds that a thread may stay deaf to a new job before it is replaced, and idle before it ends. */
const [PATIENCE, IDLE] = [1000, 600_000];

interface Given {
  job: Job;
  source?: Source;
  listen(news: News): void;
}

/**
 * The engine's end of the workshop. A new job drops the one before. The workshop holds nothing that
 * it cannot work out again, so a thread that is stuck in one long step is simply replaced.
 */
export class Remote {
  private thread?: Thread<Order>;
  private started = false;
  private sentSource?: Source;
  private count = 0;
  /** The last job sent, and the one before it, whose news may still be on its way. */
  private readonly sent = new Map<number, Given>();
  private unheard = false;
  private waiting?: Given;
  private timer?: ReturnType<typeof setTimeout>;
  /** Milliseconds that the orders took to read, and would take again on a new thread. */
  private reading = 0;

  constructor(private readonly start: StartThread) {}

  run(job: Job, source: Source | undefined, listen: Given["listen"]): void {
    this.waiting = { job, source, listen };
    if (!this.unheard) this.send();
  }

  /** Runs a job that gives one value. */
  ask<Value>(job: Job, source = this.sentSource): Promise<Value> {
    return new Promise((resolve, reject) => {
      const began = performance.now();
      this.run(job, source, ({ error, done, value }) => {
        if (error !== undefined) reject(new Error(error));
        if (done && job.fit) this.reading = performance.now() - began;
        if (done) resolve(value as Value);
      });
    });
  }

  /** Drops the work in hand, and keeps the thread if it answers. */
  stop(): void {
    this.sent.clear();
    this.waiting = undefined;
    if (this.thread) this.run({}, this.sentSource, () => {});
  }

  /** Ends the thread, and tells the job in hand why. */
  end(reason: string): void {
    const given = this.waiting ?? this.sent.get(this.count);
    this.discard();
    given?.listen({ error: reason });
  }

  private discard(): void {
    this.thread?.end();
    clearTimeout(this.timer);
    this.sent.clear();
    this.thread = this.sentSource = this.waiting = undefined;
    this.started = this.unheard = false;
  }

  private send(): void {
    const given = this.waiting!;
    const thread: Thread<Order> = (this.thread ??= this.start(
      (reply) => this.thread === thread && this.receive(reply),
      (reason) =>
        this.thread === thread && this.end(`The computation ended unexpectedly: ${reason}`),
    ));
    const { job, source } = given;
    const id = ++this.count;
    this.sent.set(id, given).delete(id - 2);
    thread.post({ id, job, ...(source !== this.sentSource && { source: source ?? null }) });
    [this.waiting, this.sentSource, this.unheard] = [undefined, source, true];
    clearTimeout(this.timer);
    if (!this.started) return;
    this.timer = after(PATIENCE + 2 * this.reading, () => {
      const latest = this.waiting ?? given;
      this.discard();
      if (Object.keys(latest.job).length > 0) this.run(latest.job, latest.source, latest.listen);
    });
  }

  private receive({ id, heard, ...news }: Reply): void {
    if (heard) {
      clearTimeout(this.timer);
      [this.started, this.unheard] = [true, false];
      if (this.waiting) this.send();
      return;
    }
    const isLast = id === this.count && !this.waiting;
    if (isLast && (news.done || news.error !== undefined)) {
      this.timer = after(IDLE, () => this.discard());
    }
    this.sent.get(id)?.listen(news);
  }
}
