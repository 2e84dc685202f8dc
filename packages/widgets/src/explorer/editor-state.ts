import type { AnyModel, Problem } from "@sojourn/core";
import {
  type Compiled,
  InputError,
  queueNames,
  quote,
  reject,
  revise,
} from "@sojourn/core/internal";
import { changed, fieldOf } from "./changes";
import type { Change, Settings } from "./contract";
import { withTraffic } from "./edits";
import { compileForExplorer, optionsFrom } from "./settings";
import type { OrderSource } from "./compute/jobs";

const MOST_UNDOS = 100;

interface Valid {
  draft: AnyModel;
  compiled: Compiled;
}

interface UndoEntry extends Pick<Settings, "draft" | "scenario"> {
  valid: Valid;
  source?: OrderSource;
  scenarioSource?: OrderSource;
}

/** Whether `draft` differs from `old` only in its load or rate, and that value is in range. */
function onlyTraffic(old: AnyModel, draft: AnyModel): boolean {
  const { load, arrivalRate } = draft;
  const isValid =
    load === undefined
      ? typeof arrivalRate === "number" && arrivalRate > 0
      : typeof load === "number" && load > 0 && load < 1 && arrivalRate === undefined;
  const keys = Object.keys({ ...old, ...draft }) as (keyof AnyModel)[];
  return (
    isValid &&
    keys.every((key) => key === "load" || key === "arrivalRate" || old[key] === draft[key])
  );
}

/** The user's settings, the last valid model, its order file, and the undo history. */
export class EditorState {
  settings: Settings;
  source?: OrderSource;
  replacements = 0;
  private valid: Valid;
  private draftProblems: Problem[] = [];
  /** Drafts not yet validated. Validation is lazy, since a drag makes many. */
  private unchecked: AnyModel[] = [];
  /** The orders as they were when the scenario was kept, since products may have moved since. */
  private scenarioSource?: OrderSource;
  private past: UndoEntry[] = [];
  private future: UndoEntry[] = [];
  /** The field of the last edit. A run of edits to one field is undone as one. */
  private field?: string;

  /** With `blank`, the initial model is only a placeholder, and Undo never returns to it. */
  constructor(
    settings: Settings,
    private blank = false,
  ) {
    const compiled = compileForExplorer(settings.draft);
    this.valid = { draft: compiled.model, compiled };
    this.settings = { ...settings, draft: compiled.model };
  }

  /** The last valid model. */
  get compiled(): Compiled {
    this.check();
    return this.valid.compiled;
  }

  /** Why the draft is not valid. */
  get problems(): Problem[] {
    this.check();
    return this.draftProblems;
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  change(change: Change): void {
    const next = changed(this.settings, change, () => this.compiled.system.work);
    if (next.draft !== this.settings.draft) {
      const field = fieldOf(change);
      if (field === undefined || field !== this.field) this.pushUndo();
      this.field = field;
      this.unchecked.push(next.draft);
    }
    this.settings = next;
  }

  /** Throws if `model` is invalid. Without `source`, keeps the orders if it has their queues. */
  replace(model: unknown, source?: OrderSource): void {
    const compiled = compileForExplorer(model);
    this.pushUndo();
    this.source = source ?? this.ordersFor(compiled.model);
    this.valid = { draft: compiled.model, compiled };
    this.settings = { ...this.settings, draft: compiled.model };
    [this.draftProblems, this.unchecked] = [[], []];
    this.replacements++;
  }

  /** Attaches an order file to the current model, which must have all its queues. */
  useOrders(source: OrderSource): void {
    const { names } = this.compiled.system;
    const unknownQueue = source.queues.find((name) => !names.includes(name));
    if (unknownQueue !== undefined) {
      reject(
        "The model",
        `has no queue ${quote(unknownQueue)}, which the orders use. Rename one, or make a new model.`,
      );
    }
    this.source = source;
  }

  /** Restores saved settings. Their draft may be invalid, if it was saved in mid-edit. */
  restore({ draft, scenario, options }: Settings): void {
    const isList = (items: unknown): boolean =>
      Array.isArray(items) &&
      items.length > 0 &&
      items.every((item) => typeof item === "object" && item);
    if (!isList(draft?.queues) || !isList(draft.batches)) {
      reject("The kept model", `is ${quote(draft)}, which cannot be edited. Discard it.`);
    }
    const settings = {
      draft,
      scenario: scenario && compileForExplorer(scenario).model,
      options: optionsFrom(options),
    };
    this.pushUndo();
    [this.settings, this.source, this.unchecked] = [settings, this.ordersFor(draft), [draft]];
    this.scenarioSource = undefined;
    this.replacements++;
  }

  keep(scenario: AnyModel | null): void {
    this.pushUndo();
    this.scenarioSource = this.source;
    this.settings = { ...this.settings, scenario };
  }

  returnToScenario(): void {
    if (this.settings.scenario) this.replace(this.settings.scenario, this.scenarioSource);
  }

  undo(): void {
    this.stepHistory(this.past, this.future);
  }

  redo(): void {
    this.stepHistory(this.future, this.past);
  }

  /** The order file without any product moves, if `model` has all its queues. */
  private ordersFor(model: AnyModel): OrderSource | undefined {
    const names = queueNames(model);
    const source = this.source?.unmoved ?? this.source;
    return source?.queues.every((name) => names.includes(name)) ? source : undefined;
  }

  private get undoEntry(): UndoEntry {
    this.check();
    const { valid, source, scenarioSource } = this;
    const { draft, scenario } = this.settings;
    return { draft, scenario, valid, source, scenarioSource };
  }

  private stepHistory(from: UndoEntry[], to: UndoEntry[]): void {
    if (from.length === 0) return;
    to.push(this.undoEntry);
    const { draft, scenario, valid, source, scenarioSource } = from.pop()!;
    Object.assign(this, { valid, source, scenarioSource, unchecked: [draft], field: undefined });
    this.settings = { ...this.settings, draft, scenario };
    this.replacements++;
  }

  private pushUndo(): void {
    this.past = this.blank ? [] : [...this.past, this.undoEntry].slice(-MOST_UNDOS);
    [this.future, this.field, this.blank] = [[], undefined, false];
  }

  /** Validates the unchecked drafts, newest first, until one is valid. */
  private check(): void {
    const drafts = this.unchecked.splice(0).reverse();
    for (const [k, draft] of drafts.entries()) {
      if (k === 0) this.draftProblems = [];
      try {
        if (draft !== this.valid.draft) this.valid = { draft, compiled: this.compiledFrom(draft) };
        return;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (k === 0) this.draftProblems = error.problems.slice(0, 8);
      }
    }
  }

  private compiledFrom(draft: AnyModel): Compiled {
    const { draft: old, compiled } = this.valid;
    if (!onlyTraffic(old, draft)) return compileForExplorer(draft);
    return revise(
      compiled,
      withTraffic(compiled.model, { load: draft.load, arrivalRate: draft.arrivalRate }),
    );
  }
}
