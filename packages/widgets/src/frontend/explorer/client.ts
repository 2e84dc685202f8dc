import type { AnyModel } from "@sojourn/core";
import { affects, changed, isChange, isReplacement, SUMMARY_INPUTS } from "../../explorer/changes";
import {
  type Action,
  type FileRole,
  type Link,
  MOST_UPLOAD_BYTES,
  type Part,
} from "../../explorer/contract";
import { type ExplorerDocument, settingOf } from "../../explorer/document";

/** How long a result may lag before it is marked stale, so that a smooth drag does not flicker. */
const GRACE_MS = 70;
const CHUNK_BYTES = 2 ** 20;

interface Sent {
  number: number;
  action: Action;
  time: number;
}

/** A view's connection to the engine. Sends actions in order, and tracks the unanswered ones. */
export class Client {
  /** The file that was last chosen for each role. */
  readonly uploaded: Partial<Record<FileRole, File>> = {};
  private readonly view = Math.random().toString(36).slice(2);
  private count = 0;
  private sent: Sent[] = [];
  /** Set while a file is uploading. Later actions wait for it. */
  private outbox?: Promise<void>;
  /** Sends the newest slider move, which waits for the previous one. Moves between are skipped. */
  private held?: () => void;
  private lastSent = 0;
  private isInField = false;
  private outline: Record<string, unknown> = {};
  private outlineFrom?: object;

  constructor(
    private readonly link: Link,
    private readonly onChange: () => void,
  ) {}

  /** The engine's document, plus the changes that it has not applied yet. */
  get document(): ExplorerDocument {
    const state = this.link.state();
    const { outline, batches, scenario, scenarioSetting, options, status } = state;
    if (outline !== this.outlineFrom) {
      // Unchanged values keep their identity, so that their editors are not rendered again.
      const kept = ([key, value]: [string, unknown]): unknown[] => {
        const old = this.outline[key];
        return [key, JSON.stringify(old) === JSON.stringify(value) ? old : value];
      };
      this.outline = Object.fromEntries(Object.entries(outline).map(kept));
      this.outlineFrom = outline;
    }
    const draft = { ...this.outline, batches } as AnyModel;
    return this.unapplied.reduce(
      (document, { action }) =>
        isChange(action) ? changed(document, action, () => status.work) : document,
      { draft, ...settingOf(state), scenario, scenarioSetting, options },
    );
  }

  /** Whether a pending action will replace the model in the editors. */
  get isReplacing(): boolean {
    return this.unapplied.some(({ action }) => isReplacement(action));
  }

  get hasEdits(): boolean {
    return (
      this.link.state().status.edited ||
      this.unapplied.some(({ action }) => isChange(action) && action.type !== "set")
    );
  }

  /** Whether an action has gone unconfirmed for `GRACE_MS` or longer. */
  get isWaiting(): boolean {
    return this.unapplied.some(
      ({ action: { type }, time }) =>
        type !== "hello" && type !== "leave" && performance.now() - time >= GRACE_MS,
    );
  }

  /** Whether `part` must be marked as out of date. */
  isStale(part: Part): boolean {
    const { status, tabs, options } = this.link.state();
    const { heard, outdated, problems } = status;
    const inputs =
      part === "summary" ? SUMMARY_INPUTS : tabs.find(({ key }) => key === options.tab)!.inputs;
    const answered = (outdated[part] ?? heard)[this.view] ?? 0;
    const oldest = this.sent.find(
      ({ number, action }) => number > answered && affects(action, inputs),
    );
    if (problems.length > 0) return true;
    return oldest ? performance.now() - oldest.time >= GRACE_MS : part in outdated;
  }

  act(action: Action): void {
    const number = this.record(action);
    this.isInField = isChange(action);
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

  /** Ends a run of edits to one field, so that the next edit is another step to undo. */
  leaveField(): void {
    if (this.isInField && this.link.connected()) this.act({ type: "leave" });
  }

  /** Sends the held slider move, if the engine has applied every earlier action. */
  catchUp(): void {
    if ((this.link.state().status.heard[this.view] ?? 0) >= this.lastSent) this.held?.();
  }

  /** Sends a file in chunks. Only the last carries the action's number. */
  upload(role: FileRole, file: File): Promise<void> {
    const { name, size } = file;
    this.uploaded[role] = file;
    this.held?.();
    const number = this.record({ type: "upload", role, name, offset: 0, size });
    // The engine refuses an oversized file at its first chunk, so send no more.
    const end = size > MOST_UPLOAD_BYTES ? 1 : Math.max(1, size);
    return this.enqueue(async () => {
      try {
        for (let offset = 0; offset < end; offset += CHUNK_BYTES) {
          const next = offset + CHUNK_BYTES;
          const bytes = new Uint8Array(await file.slice(offset, next).arrayBuffer());
          const action = { type: "upload", role, name, offset, size } as const;
          this.link.send(
            { view: this.view, number: next < end ? number - 1 : number, action },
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
