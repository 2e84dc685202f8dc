import type { AnyModel, Problem } from "@sojourn/core";
import {
  type Compiled,
  InputError,
  queueNames,
  quote,
  reject,
  revise,
} from "@sojourn/core/internal";
import { changed, isRestructuring } from "./changes";
import type { Change, Settings } from "./contract";
import { withTraffic } from "./edits";
import { compileForExplorer, optionsFrom } from "./settings";
import type { Source } from "./workshop/jobs";

const MOST_UNDOS = 50;

interface Valid {
  draft: AnyModel;
  compiled: Compiled;
}

/** Whether two drafts differ in their load or rate alone, the second's being a sound one. */
function onlyTraffic(old: AnyModel, draft: AnyModel): boolean {
  const { load, arrivalRate } = draft;
  const isSound =
    load === undefined
      ? typeof arrivalRate === "number" && arrivalRate > 0
      : typeof load === "number" && load > 0 && load < 1 && arrivalRate === undefined;
  const keys = Object.keys({ ...old, ...draft }) as (keyof AnyModel)[];
  return (
    isSound &&
    keys.every((key) => key === "load" || key === "arrivalRate" || old[key] === draft[key])
  );
}

/** What the user is working on: the settings, the last valid model, its orders, and what can be undone. */
export class Desk {
  settings: Settings;
  /** The order file that goes with the model. */
  source?: Source;
  replacements = 0;
  private valid: Valid;
  private faults: Problem[] = [];
  /** Drafts are checked only when it matters, since a drag makes many. */
  private unchecked: AnyModel[] = [];
  private history: (Pick<Settings, "draft" | "scenario"> & { valid: Valid; source?: Source })[] =
    [];

  constructor(settings: Settings) {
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
    return this.faults;
  }

  get canUndo(): boolean {
    return this.history.length > 0;
  }

  change(change: Change): void {
    const next = changed(this.settings, change, () => this.compiled.system.work);
    if (isRestructuring(change)) this.remember();
    if (next.draft !== this.settings.draft) this.unchecked.push(next.draft);
    this.settings = next;
  }

  /** A bad model throws, and changes nothing. The orders stay if the model has all their queues. */
  replace(model: unknown, source = this.source): void {
    const compiled = compileForExplorer(model);
    const names = queueNames(compiled.model);
    this.remember();
    this.source = source?.queues.every((name) => names.includes(name)) ? source : undefined;
    this.valid = { draft: compiled.model, compiled };
    this.settings = { ...this.settings, draft: compiled.model };
    this.faults = [];
    this.replacements++;
  }

  /** Takes these orders for the model that there is. */
  adopt(source: Source): void {
    const { names } = this.compiled.system;
    const stranger = source.queues.find((name) => !names.includes(name));
    if (stranger !== undefined) {
      reject(
        "The model",
        `has no queue ${quote(stranger)}, which the orders use. Rename one, or make a new model.`,
      );
    }
    this.source = source;
  }

  /** Takes up stored settings. Their draft need not be valid: it may have been left halfway. */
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
    this.remember();
    [this.settings, this.source, this.unchecked] = [settings, undefined, [draft]];
    this.replacements++;
  }

  keep(scenario: AnyModel | null): void {
    if (this.settings.scenario) this.remember();
    this.settings = { ...this.settings, scenario };
  }

  undo(): void {
    const last = this.history.pop();
    if (!last) return;
    const { draft, scenario, valid, source } = last;
    [this.valid, this.source, this.unchecked] = [valid, source, [draft]];
    this.settings = { ...this.settings, draft, scenario };
    this.replacements++;
  }

  private remember(): void {
    this.check();
    const {
      settings: { draft, scenario },
      valid,
      source,
    } = this;
    this.history = [...this.history, { draft, scenario, valid, source }].slice(-MOST_UNDOS);
  }

  /** Finds the last valid one among the drafts since the last check. */
  private check(): void {
    const drafts = this.unchecked.splice(0).reverse();
    for (const [k, draft] of drafts.entries()) {
      if (k === 0) this.faults = [];
      try {
        if (draft !== this.valid.draft) this.valid = { draft, compiled: this.compiledFrom(draft) };
        return;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (k === 0) this.faults = error.problems.slice(0, 8);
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
