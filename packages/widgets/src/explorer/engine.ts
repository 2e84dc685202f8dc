import type { AnyModel } from "@sojourn/core";
import { parseModel, quote, reject } from "@sojourn/core/internal";
import { after } from "../timer";
import { Answers, sameItems } from "./answers";
import { affects, isChange } from "./changes";
import type {
  Action,
  Download,
  ExplorerState,
  Files,
  ActionCounts,
  NumberedAction,
  Settings,
} from "./contract";
import { EditorState } from "./editor-state";
import { fileOf } from "./downloads";
import { WorkerClient, type StartThread } from "./worker-client";
import { compileForExplorer, modelAt, presetModel } from "./settings";
import { relocated, Uploads } from "./uploads";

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
  private readonly queue: Entry[] = [];
  /** The action whose file is being read. Those after it wait. */
  private reading?: Action;
  private heard: ActionCounts = {};
  private error: string | null = null;
  private stopped = false;
  private edited = false;
  private warm = false;
  /** The model for which a simulation was asked. */
  private simulated?: AnyModel;
  private announced: AnyModel;
  private published: Record<string, unknown[]> = {};
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    settings: Settings,
    private readonly host: EngineHost,
    { blank = false } = {},
  ) {
    this.editor = new EditorState(settings, blank);
    this.worker = new WorkerClient(host.startThread);
    this.uploads = new Uploads(this.worker);
    this.answers = new Answers(this.worker, () => this.publish());
    this.announced = this.editor.compiled.model;
    this.updateQuestion();
    this.updateState();
  }

  /** A copy of the last valid model, after applying the queued actions. */
  get model(): AnyModel {
    if (this.queue.length > 0) this.advance();
    const set = this.queue.filter((entry) => "model" in entry).at(-1);
    return structuredClone(set?.model ?? this.editor.compiled.model);
  }

  receive(message: NumberedAction, bytes?: Uint8Array): void {
    if (message.action.type === "cancel" && this.reading) this.cancel();
    if (this.queue.push({ ...message, bytes }) === 1) this.host.defer(() => this.advance());
  }

  /** Replaces the model from a cell. A bad one throws, and changes nothing. */
  load(given: AnyModel): void {
    const { model } = compileForExplorer(given);
    const isNew = JSON.stringify(model) !== JSON.stringify(this.model);
    if (isNew || this.reading || this.editor.problems.length > 0) this.queue.push({ model });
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
    if ((this.announced = this.editor.compiled.model) !== before) this.host.announce?.();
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
      [this.error, this.stopped] = [null, false];
      return this.editor.replace(entry.model);
    }
    const { view, number, action, bytes } = entry;
    const { editor } = this;
    const before = editor.settings;
    const finish = (error?: unknown): void => {
      const { draft, scenario, options } = editor.settings;
      const others = Object.entries(this.heard).filter(([one]) => one !== view);
      this.heard = Object.fromEntries([...others, [view, number]].slice(-MOST_VIEWS));
      this.edited ||=
        draft !== before.draft ||
        scenario !== before.scenario ||
        options.within !== before.options.within;
      if (error) this.error = (error as Error).message;
    };
    if (action.type !== "hello") this.error = null;
    if (affects(action, "panel") || action.type === "resume") this.stopped = false;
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
        return editor.keep(editor.compiled.model);
      case "drop":
        return editor.keep(null);
      case "return":
        return editor.returnToScenario();
      case "apply":
        return this.applySuggestion(action.id);
      case "simulate":
        return void (this.simulated = editor.compiled.model);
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
        return this.host.download(
          fileOf(action.format, editor.compiled.model, answers, this.host.page),
        );
      case "unreadable":
        return reject(quote(action.name), "could not be read. Choose it again.");
      case "forget":
        return uploads.forget(action.role);
      case "upload": {
        const file = uploads.receive(action, bytes);
        if (!file) return;
        if (action.role === "model") return editor.replace(parseModel(file));
        answers.drop();
        return uploads.open(action.role, action.name);
      }
      case "fit":
        answers.drop();
        return uploads.fit(action.request).then((fitted) => {
          try {
            if (fitted?.model) editor.replace(fitted.model, fitted.source);
            else if (fitted) editor.useOrders(fitted.source);
          } catch (error) {
            uploads.fail(error);
          }
        });
    }
  }

  /** Applies suggestion `id`. Throws if it was computed for an earlier model. */
  private applySuggestion(id: string): void {
    const { editor } = this;
    const { panel } = this.answers;
    const proposal = panel?.asked.question.model === editor.compiled.model && panel.proposals?.[id];
    if (!proposal) reject("That advice", "was for an earlier model. Wait for the new advice.");
    const { model, locations } = proposal;
    editor.replace(model, locations ? relocated(editor.source!, locations) : editor.source);
  }

  private updateQuestion(): void {
    const { editor } = this;
    const { scenario } = editor.settings;
    const { tab } = editor.settings.options;
    if ((tab === "replay" && !editor.source?.options.time) || (tab === "scenario" && !scenario)) {
      editor.change({ type: "set", changes: { tab: "compare" } });
    }
    const { model } = editor.compiled;
    const question = {
      model,
      scenario,
      options: editor.settings.options,
      simulate: this.simulated === model,
    };
    this.answers.want(question, editor.source, this.heard);
  }

  /** Updates `state`, and returns the entries that changed. */
  private updateState(): Partial<ExplorerState> {
    const { editor, answers, uploads, reading } = this;
    const { draft, scenario, options } = editor.settings;
    const { batches, ...outline } = draft;
    const { source, problems, canUndo, canRedo, replacements } = editor;
    const inUse: Files["inUse"] = source
      ? { timed: Boolean(source.options.time), products: source.products }
      : null;
    const { heard, stopped, edited } = this;
    const status = {
      ...{ problems, heard, stopped, edited, canUndo, canRedo, work: editor.compiled.system.work },
      error: this.error ?? answers.error,
      progress: reading ? { stage: "Reading the file", done: 0, total: 0 } : answers.progress,
      outdated: answers.outdated,
    };
    const summary = answers.summary?.summary ?? null;
    const panel = answers.panel?.panel ?? null;
    const parts = {
      outline,
      batches,
      scenario,
      options,
      summary,
      panel,
      status,
      replacements,
      files: { ...uploads.state, inUse },
    };
    const from = {
      outline: [draft],
      files: [uploads.state, source],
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
