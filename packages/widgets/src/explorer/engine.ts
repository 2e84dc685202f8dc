import type { AnyModel } from "@sojourn/core";
import { parseModel, quote, reject } from "@sojourn/core/internal";
import { after } from "../timer";
import { Answers } from "./answers";
import { affects, differInWork, isChange } from "./changes";
import type { Action, Download, ExplorerState, ActionCounts, NumberedAction } from "./contract";
import type { StoredDocument } from "./document";
import { EditorState } from "./editor-state";
import { fileOf } from "./downloads";
import { offeredTabs, Questions, sameItems } from "./questions";
import { WorkerClient, type StartThread } from "./worker-client";
import { compileForExplorer, modelAt, presetModel } from "./settings";
import { TABS } from "./tabs";
import { Uploads } from "./uploads";

/** What an engine needs from the kernel or web worker that it runs in. */
export interface EngineHost {
  /** Runs `action` once waiting messages are read. */
  defer(action: () => void): void;
  startThread: StartThread;
  publish(changes: Partial<ExplorerState>): void;
  download(file: Download): void;
  /** Called with each new valid model. */
  announce?(): void;
  /** Returns this explorer as a live HTML page. */
  page?(): string;
}

/** How long to wait for a result, so that a quick one goes out in one message with the edit. */
const QUICK_ANSWER_MS = 30;
/** The most views whose action numbers are tracked. */
const MOST_VIEWS = 8;

/** A view's action, or a model that a cell has set. */
type Entry = (NumberedAction & { bytes?: Uint8Array }) | { model: AnyModel };

/** The explorer's logic. Applies actions in order, and leaves long work to the compute worker. */
export class Engine {
  readonly editor: EditorState;
  readonly answers: Answers;
  state = { identity: Math.random().toString(36).slice(2) } as ExplorerState;
  private readonly worker: WorkerClient;
  private readonly uploads: Uploads;
  private readonly questions: Questions;
  private readonly queue: Entry[] = [];
  /** The action whose file is being read. Those after it wait. */
  private reading?: Action;
  private heard: ActionCounts = {};
  private error: string | null = null;
  private stopped = false;
  private edited = false;
  private warm = false;
  private announced: AnyModel;
  private published: Record<string, unknown[]> = {};
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    stored: StoredDocument,
    private readonly host: EngineHost,
    { blank = false } = {},
  ) {
    this.editor = new EditorState(stored, blank);
    this.questions = new Questions(this.editor);
    this.worker = new WorkerClient(host.startThread);
    this.uploads = new Uploads(this.worker);
    this.answers = new Answers(this.worker, () => this.publish());
    this.announced = this.editor.model;
    this.updateQuestion();
    this.updateState();
  }

  /** A copy of the last valid model, after applying the queued actions. */
  get model(): AnyModel {
    if (this.queue.length > 0) this.advance();
    const set = this.queue.filter((entry) => "model" in entry).at(-1);
    return structuredClone(set?.model ?? this.editor.model);
  }

  receive(message: NumberedAction, bytes?: Uint8Array): void {
    if (message.action.type === "cancel" && this.reading) this.cancel();
    if (this.queue.push({ ...message, bytes }) === 1) this.host.defer(() => this.advance());
  }

  /** Replaces the model from a cell. A bad one throws, and changes nothing. */
  load(given: AnyModel): void {
    const { model } = compileForExplorer(given);
    const isNew = JSON.stringify(model) !== JSON.stringify(this.model);
    const { problems, valid } = this.editor;
    if (isNew || this.reading || problems.length > 0 || valid.usable?.overload) {
      this.queue.push({ model });
    }
    this.advance(QUICK_ANSWER_MS);
  }

  /** Applies queued actions, then computes: on this thread for `budgetMs`, then in the worker. */
  advance(budgetMs = 0): void {
    while (this.queue.length > 0 && !this.reading) this.apply(this.queue.shift()!);
    this.updateQuestion();
    if (budgetMs > 0) this.answers.computeHere(budgetMs);
    if (!this.reading && !this.stopped) this.answers.begin(this.warm);
    this.warm = false;
    if (budgetMs > 0 || !this.answers.progress) this.publish();
    else this.timer ??= after(QUICK_ANSWER_MS, () => this.publish());
    const before = this.announced;
    if ((this.announced = this.editor.model) !== before) this.host.announce?.();
  }

  cancel(): void {
    if (this.reading) return this.worker.end("The reading was stopped.");
    if (this.answers.progress) this.stopped = this.answers.drop();
    this.publish();
  }

  close(): void {
    this.stopped = true;
    this.queue.length = 0;
    this.worker.end("The explorer was closed.");
  }

  private apply(entry: Entry): void {
    if ("model" in entry) {
      this.error = this.editor.notice = null;
      this.stopped = false;
      return this.editor.replace(entry.model);
    }
    const { view, number, action, bytes } = entry;
    const { editor } = this;
    const before = editor.document;
    const finish = (error?: unknown): void => {
      const others = Object.entries(this.heard).filter(([one]) => one !== view);
      this.heard = Object.fromEntries([...others, [view, number]].slice(-MOST_VIEWS));
      this.edited ||= differInWork(before, editor.document);
      if (error) this.error = (error as Error).message;
    };
    const isSilent =
      ["hello", "leave"].includes(action.type) || (action as { role?: string }).role === "stored";
    if (!isSilent) this.error = editor.notice = null;
    const inputs = ["tab" as const, ...TABS[before.options.tab].inputs];
    if (affects(action, inputs) || action.type === "resume") this.stopped = false;
    try {
      const reading = this.dispatch(action, bytes);
      if (!reading) return finish();
      this.reading = action;
      void reading.then(finish, finish).then(() => {
        this.reading = undefined;
        this.advance();
      });
    } catch (error) {
      finish(error);
    }
  }

  private dispatch(action: Action, bytes?: Uint8Array): Promise<void> | void {
    const { editor, answers, uploads } = this;
    if (isChange(action)) return editor.change(action);
    switch (action.type) {
      case "preset":
        return editor.replace(presetModel(action.name));
      case "point":
        return editor.replace(modelAt(action.load, action.ratio));
      case "restore":
        return editor.restore(action.settings);
      case "undo":
        return editor.undo();
      case "redo":
        return editor.redo();
      case "keep":
        return editor.keepScenario();
      case "drop":
        return editor.dropScenario();
      case "return":
        return editor.returnToScenario();
      case "apply":
        return this.applySuggestion(action.id);
      case "simulate":
      case "cheapest":
        return this.questions.request(action.type);
      case "leave":
        return editor.leaveField();
      case "cancel":
        return this.cancel();
      case "hello":
        return void (this.warm = true);
      case "resume":
        return void answers.drop();
      case "save":
        if (editor.problems.length > 0) {
          reject("The model", "is not valid, so nothing is saved. Mend it first.");
        }
        this.updateQuestion();
        return this.host.download(fileOf(action.format, editor, answers, this.host.page));
      case "unreadable":
        return reject(quote(action.name), "could not be read. Choose it again.");
      case "forget":
        return uploads.forget(action.role);
      case "upload": {
        const file = uploads.receive(action, bytes);
        if (!file) return;
        if (action.role === "model") return editor.replace(parseModel(file));
        if (action.role === "stored") return void uploads.keep(file);
        answers.drop();
        return uploads.open(action.role, action.name, file);
      }
      case "fit":
        answers.drop();
        return uploads.fit(action.request, (reading, model) => editor.useOrders(reading, model));
    }
  }

  /** Applies proposal `id` of the open tab. Throws if that was computed for an earlier document. */
  private applySuggestion(id: string): void {
    const { answers, editor } = this;
    this.updateQuestion();
    const isCurrent = answers.isCurrent("panel") && editor.problems.length === 0;
    const proposal = isCurrent && answers.panel!.proposals?.[id];
    if (!proposal) reject("That advice", "was for an earlier model. Wait for the new advice.");
    editor.adopt(proposal);
  }

  private updateQuestion(): void {
    const { editor } = this;
    const { orders, options } = editor.document;
    if (!offeredTabs(editor).some(({ key }) => key === options.tab)) {
      editor.change({ type: "set", changes: { tab: "compare" } });
      if (options.tab === "formula") {
        editor.notice ??= "Only a small model with an exact answer has a formula.";
      }
    }
    const source = this.uploads.follow(orders);
    this.answers.want(this.questions.ask(source), source, this.heard);
  }

  /** Updates `state`, and returns the entries that changed. */
  private updateState(): Partial<ExplorerState> {
    const { editor, answers, uploads, reading } = this;
    const { draft, ...rest } = editor.document;
    const { batches, ...outline } = draft;
    const { problems, canUndo, canRedo, replacements, notice } = editor;
    const { overload = null, work = 0 } = editor.valid.usable ?? {};
    const { heard, stopped, edited, error } = this;
    const status = {
      ...{ problems, overload, error, notice, heard, stopped, edited, canUndo, canRedo, work },
      failure: answers.error,
      progress: reading ? { stage: "Reading the file", done: 0, total: 0 } : answers.progress,
      outdated: answers.outdated,
    };
    const parts = {
      ...rest,
      outline,
      batches,
      summary: answers.summary?.summary ?? null,
      panel: answers.panel?.panel ?? null,
      tabs: offeredTabs(editor),
      status,
      replacements,
      files: { ...uploads.picked, error: uploads.error, missing: uploads.missing },
    };
    const from = {
      outline: [draft],
      tabs: [JSON.stringify(parts.tabs)],
      files: [uploads.picked, uploads.error, ...parts.files.missing],
      status: [JSON.stringify(status)],
    };
    const changes = Object.entries(parts).filter(([key, value]) => {
      const [old, now] = [this.published[key], from[key as keyof typeof from] ?? [value]];
      this.published[key] = now;
      return !sameItems(old, now);
    });
    this.state = { ...this.state, ...Object.fromEntries(changes) };
    return Object.fromEntries(changes);
  }

  private publish(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.updateQuestion();
    const changes = this.updateState();
    if (Object.keys(changes).length > 0) this.host.publish(changes);
  }
}
