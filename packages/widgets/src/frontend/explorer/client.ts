import type { AnyModel } from "@sojourn/core";
import { affects, changed, isChange, isReplacement } from "../../explorer/changes";
import {
  type Action,
  type FileRole,
  type Link,
  MOST_UPLOAD_BYTES,
  type Part,
  type Settings,
} from "../../explorer/contract";

/** Milliseconds for which an answer may lag unmarked, so that a smooth drag does not flicker. */
const GRACE_MS = 70;
const CHUNK_BYTES = 2 ** 20;

interface Sent {
  number: number;
  action: Action;
  time: number;
}

/** A view's side of the conversation: it sends actions in order, and knows which are still unanswered. */
export class Client {
  private readonly view = Math.random().toString(36).slice(2);
  private count = 0;
  private sent: Sent[] = [];
  /** Set while a file is going out, which later actions wait for. */
  private outbox?: Promise<void>;
  /** The latest move of the slider, while the one before is unanswered. It stands for all between. */
  private held?: () => void;
  private lastSent = 0;
  private outline: Record<string, unknown> = {};
  private outlineFrom?: object;

  constructor(
    private readonly link: Link,
    private readonly onChange: () => void,
  ) {}

  /** The engine's settings, with the changes that it has not heard of yet. */
  get settings(): Settings {
    const { outline, batches, scenario, options, status } = this.link.state();
    if (outline !== this.outlineFrom) {
      // What a drag leaves alone keeps its identity, so that its editors need not be drawn again.
      const kept = ([key, value]: [string, unknown]): unknown[] => {
        const old = this.outline[key];
        return [key, JSON.stringify(old) === JSON.stringify(value) ? old : value];
      };
      [this.outline, this.outlineFrom] = [
        Object.fromEntries(Object.entries(outline).map(kept)),
        outline,
      ];
    }
    return this.unapplied.reduce(
      (settings, { action }) =>
        isChange(action) ? changed(settings, action, () => status.work) : settings,
      { draft: { ...this.outline, batches } as AnyModel, scenario, options },
    );
  }

  /** Whether another model is on its way, in place of the one in the editors. */
  get isReplacing(): boolean {
    return this.unapplied.some(({ action }) => isReplacement(action));
  }

  get hasEdits(): boolean {
    return (
      this.link.state().status.edited ||
      this.unapplied.some(({ action }) => isChange(action) && action.type !== "set")
    );
  }

  /** Whether the engine has been silent about an action for longer than a moment. */
  get isWaiting(): boolean {
    return this.unapplied.some(
      ({ action, time }) => action.type !== "hello" && performance.now() - time >= GRACE_MS,
    );
  }

  /** Whether what a part shows must be marked as not answering the present settings. */
  isStale(part: Part): boolean {
    const { heard, outdated, problems } = this.link.state().status;
    const answered = (outdated[part] ?? heard)[this.view] ?? 0;
    const oldest = this.sent.find(
      ({ number, action }) => number > answered && affects(action, part),
    );
    if (problems.length > 0) return true;
    return oldest ? performance.now() - oldest.time >= GRACE_MS : part in outdated;
  }

  act(action: Action): void {
    const number = this.record(action);
    const send = (): void => {
      const post = (): void => this.link.send({ view: this.view, number, action });
      [this.held, this.lastSent] = [undefined, number];
      if (this.outbox) this.enqueue(post);
      else post();
    };
    // Typed text is not skipped, since the last valid number before it matters.
    const isMove = action.type === "load" && action.value >= 0.01 && action.value <= 0.99;
    if (!isMove) this.held?.();
    this.held = send;
    if (isMove) this.catchUp();
    else send();
  }

  /** Sends what is held, if the engine has heard all before it. */
  catchUp(): void {
    if ((this.link.state().status.heard[this.view] ?? 0) >= this.lastSent) this.held?.();
  }

  /** Sends a file in pieces, of which the last bears the action's number. */
  upload(role: FileRole, file: File): Promise<void> {
    const { name, size } = file;
    this.held?.();
    const number = this.record({ type: "upload", role, name, offset: 0, size });
    // The engine refuses an oversized file on its first piece.
    const end = size > MOST_UPLOAD_BYTES ? 1 : Math.max(1, size);
    return this.enqueue(async () => {
      try {
        for (let offset = 0; offset < end; offset += CHUNK_BYTES) {
          const bytes = new Uint8Array(
            await file.slice(offset, offset + CHUNK_BYTES).arrayBuffer(),
          );
          const action = { type: "upload", role, name, offset, size } as const;
          this.link.send(
            { view: this.view, number: offset + CHUNK_BYTES < end ? number - 1 : number, action },
            bytes,
          );
        }
      } catch {
        this.link.send({ view: this.view, number, action: { type: "unreadable", name } });
      }
    });
  }

  private get unapplied(): Sent[] {
    const heard = this.link.state().status.heard[this.view] ?? 0;
    return this.sent.filter(({ number }) => number > heard);
  }

  private record(action: Action): number {
    const { heard, outdated } = this.link.state().status;
    const settled = Math.min(
      ...[heard, ...Object.values(outdated)].map((counts) => counts[this.view] ?? 0),
    );
    this.sent = [
      ...this.sent.filter(({ number }) => number > settled),
      { number: ++this.count, action, time: performance.now() },
    ];
    this.onChange();
    setTimeout(
      () =>
        (this.isWaiting || Object.keys(this.link.state().status.outdated).length > 0) &&
        this.onChange(),
      GRACE_MS + 1,
    );
    return this.count;
  }

  private enqueue(step: () => Promise<void> | void): Promise<void> {
    const done: Promise<void> = Promise.resolve(this.outbox)
      .then(step)
      .finally(() => this.outbox === done && (this.outbox = undefined));
    return (this.outbox = done);
  }
}
