import type { Thread } from "../platform";
import { after } from "../timer";
import type { Job, JobUpdate, JobRequest, JobReply, OrderSource } from "./compute/jobs";

export type StartThread = (
  receive: (reply: JobReply) => void,
  fail: (reason: string) => void,
) => Thread<JobRequest>;

/** A thread is replaced if it does not acknowledge a job in time, and ended after long idling. */
const ACK_TIMEOUT_MS = 1000;
const IDLE_MS = 600_000;
/** How long a new thread has to load its code. It doubles at each retry, for slow networks. */
const START_TIMEOUT_MS = 10_000;

interface PendingJob {
  job: Job;
  source?: OrderSource;
  listen(update: JobUpdate): void;
}

/**
 * The engine's handle on the compute worker. A new job cancels the previous one. The worker holds
 * only what it can recompute, so a thread that is stuck in one long step is simply replaced.
 */
export class WorkerClient {
  private thread?: Thread<JobRequest>;
  private started = false;
  private startTimeoutMs = START_TIMEOUT_MS;
  private sentSource?: OrderSource;
  private count = 0;
  /** The last job sent and the one before it, whose updates may still arrive. */
  private readonly sent = new Map<number, PendingJob>();
  private awaitingAck = false;
  private waiting?: PendingJob;
  private timer?: ReturnType<typeof setTimeout>;
  /** How long the order file took to read, which replacing the thread would cost again. */
  private readingMs = 0;

  constructor(private readonly start: StartThread) {}

  run(job: Job, source: OrderSource | undefined, listen: PendingJob["listen"]): void {
    this.waiting = { job, source, listen };
    if (!this.awaitingAck) this.send();
  }

  /** Runs a job that gives one value. */
  ask<Value>(job: Job, source = this.sentSource): Promise<Value> {
    return new Promise((resolve, reject) => {
      const began = performance.now();
      this.run(job, source, ({ error, done, value }) => {
        if (error !== undefined) reject(new Error(error));
        if (done && job.fit) this.readingMs = performance.now() - began;
        if (done) resolve(value as Value);
      });
    });
  }

  /** Cancels the current job. The thread is kept if it acknowledges in time. */
  stop(): void {
    this.sent.clear();
    this.waiting = undefined;
    if (this.thread) this.run({}, this.sentSource, () => {});
  }

  /** Ends the thread, and fails the current job with `reason`. */
  end(reason: string): void {
    const pending = this.waiting ?? this.sent.get(this.count);
    this.discard();
    pending?.listen({ error: reason });
  }

  private discard(): void {
    this.thread?.end();
    clearTimeout(this.timer);
    this.sent.clear();
    this.thread = this.sentSource = this.waiting = undefined;
    this.started = this.awaitingAck = false;
  }

  private send(): void {
    const pending = this.waiting!;
    const thread: Thread<JobRequest> = (this.thread ??= this.start(
      (reply) => this.thread === thread && this.receive(reply),
      (reason) =>
        this.thread === thread && this.end(`The computation ended unexpectedly: ${reason}`),
    ));
    const { job, source } = pending;
    const id = ++this.count;
    this.sent.set(id, pending).delete(id - 2);
    thread.post({ id, job, ...(source !== this.sentSource && { source: source ?? null }) });
    [this.waiting, this.sentSource, this.awaitingAck] = [undefined, source, true];
    clearTimeout(this.timer);
    const timeoutMs = this.started ? ACK_TIMEOUT_MS + 2 * this.readingMs : this.startTimeoutMs;
    this.timer = after(timeoutMs, () => {
      if (!this.started) this.startTimeoutMs *= 2;
      const latest = this.waiting ?? pending;
      this.discard();
      if (Object.keys(latest.job).length > 0) this.run(latest.job, latest.source, latest.listen);
    });
  }

  private receive({ id, ack, ...update }: JobReply): void {
    if (ack) {
      clearTimeout(this.timer);
      [this.started, this.awaitingAck, this.startTimeoutMs] = [true, false, START_TIMEOUT_MS];
      if (this.waiting) this.send();
      return;
    }
    const isLast = id === this.count && !this.waiting;
    if (isLast && (update.done || update.error !== undefined)) {
      this.timer = after(IDLE_MS, () => this.discard());
    }
    this.sent.get(id)?.listen(update);
  }
}
