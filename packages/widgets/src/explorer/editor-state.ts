import type { AnyModel, Problem, Shift } from "@sojourn/core";
import { queueNames, quote, reject } from "@sojourn/core/internal";
import { changed, differInWork, fieldOf } from "./changes";
import type { Proposal } from "./compute/jobs";
import type { Change } from "./contract";
import {
  type ExplorerDocument,
  PROMISE_KEYS,
  type QueueIdentity,
  type Reading,
  type Setting,
  settingOf,
  type StoredDocument,
} from "./document";
import { documentFrom } from "./settings";
import { sideEffectsOf } from "./side-effects";
import { nameProblems, problemsOf, rosterProblems, type Usable, usableFrom } from "./validity";

const MOST_UNDOS = 100;

/** A document, with the last model and roster of its own that were valid. */
interface Version {
  document: ExplorerDocument;
  /** Not set if the document was restored with an invalid model. */
  usable?: Usable;
  roster: readonly Shift[] | null;
}

/** The document and its history. */
export class EditorState {
  /** Counts the times that the whole model was replaced. */
  replacements = 0;
  /** What else the last action changed. */
  notice: string | null = null;
  /** The last model that was valid and not overloaded. */
  private stable: AnyModel;
  private present: Version;
  private found: Problem[] = [];
  /** Documents not yet validated. Validation is lazy, since a drag makes many. */
  private unchecked: ExplorerDocument[] = [];
  private past: Version[] = [];
  private future: Version[] = [];
  /** The field of the last edit. A run of edits to one field is undone as one, until it is left. */
  private field?: string;

  /** With `blank`, the initial model is only a placeholder: nothing is computed for it, and Undo never returns to it. */
  constructor(
    stored: StoredDocument,
    public blank = false,
  ) {
    const { model } = usableFrom({ draft: stored.draft, identities: [] }).checked;
    const document = documentFrom({ ...stored, draft: model });
    this.stable = model;
    this.present = { document, roster: null };
    this.unchecked = [document];
  }

  get document(): ExplorerDocument {
    return this.present.document;
  }

  /** What results are computed for. */
  get valid(): Omit<Version, "document"> {
    this.check();
    return this.present;
  }

  /** The model that code gets. */
  get model(): AnyModel {
    this.check();
    return this.stable;
  }

  /** Why the document is not valid. */
  get problems(): Problem[] {
    this.check();
    return this.found;
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  change(change: Change): void {
    const before = this.document;
    const next = changed(before, change, () => this.valid.usable?.work ?? NaN);
    if (differInWork(before, next)) {
      const field = fieldOf(change);
      if (field === undefined || field !== this.field) this.pushUndo();
      this.field = field;
      this.unchecked.push(next);
      this.notice = sideEffectsOf(change, before, next);
    }
    this.present = { ...this.present, document: next };
  }

  leaveField(): void {
    this.field = undefined;
  }

  /** Throws if `given` is invalid. The order file stays, without any moves, if the model has its queues. */
  replace(given: unknown): void {
    const { model } = usableFrom({ draft: given as AnyModel, identities: [] }).checked;
    const { orders, roster } = this.document;
    const identities = orders ? this.identitiesFor(model, orders) : model.queues.map(() => ({}));
    const fits = orders?.queues.every((name) => identities.some((one) => nameInFile(one) === name));
    const unmoved = orders?.moves.length ? { ...orders, moves: [] } : orders;
    this.commit({
      draft: model,
      identities,
      orders: fits ? unmoved : null,
      roster: fits ? roster : null,
    });
    if (orders && !fits) {
      this.notice = `This also set ${quote(orders.files.orders!.name)} aside${roster ? ", with the roster" : ""}, since the model lacks its queues. Undo takes it back.`;
    } else if (unmoved !== orders) {
      this.notice = "This also put the moved products back. Undo takes it back.";
    }
  }

  /** Uses an order file: with the model made from it, or else with the present one, which must have all its queues. */
  useOrders(orders: Reading, made?: AnyModel): void {
    const { draft, roster } = this.document;
    const model = made && usableFrom({ draft: made, identities: [] }).checked.model;
    const identities = model
      ? queueNames(model).map((inFile) => ({ inFile }))
      : this.identitiesFor(draft, orders);
    const unknown = orders.queues.find(
      (name) => !identities.some((one) => nameInFile(one) === name),
    );
    if (unknown !== undefined) {
      reject(
        "The model",
        `has no queue ${quote(unknown)}, which the orders use. Rename one, or make a new model.`,
      );
    }
    const keepsRoster = !model && orders.request.options.time;
    this.commit({ draft: model ?? draft, identities, orders, roster: keepsRoster ? roster : null });
    if (roster && !keepsRoster) this.notice = "This also removed the roster. Undo takes it back.";
  }

  /** Applies what a tab has proposed. A model of its own has the present one's queues. */
  adopt({ model, moves, roster }: Proposal): void {
    const { orders, identities, draft } = this.document;
    const names = queueNames(draft);
    const inFile = (name: string): string => nameInFile(identities[names.indexOf(name)]) ?? name;
    const made = moves?.map(({ product, from, to }) => ({
      product,
      from: inFile(from),
      to: inFile(to),
    }));
    this.commit({
      ...(model && {
        draft: model,
        identities: queueNames(model).map((name) => identities[names.indexOf(name)] ?? {}),
      }),
      ...(made && { orders: { ...orders!, moves: [...orders!.moves, ...made] } }),
      ...(roster && { roster }),
    });
    if (roster) this.notice = "Decide and Replay now use this roster.";
  }

  restore(stored: StoredDocument): void {
    this.commit(documentFrom(stored));
    this.present = { document: this.document, roster: null };
  }

  keepScenario(): void {
    const { usable } = this.valid;
    if (!usable || usable.overload || this.problems.length > 0) {
      reject("The model", "is not valid or is overloaded, so it cannot be kept. Mend it first.");
    }
    this.commit({ scenario: usable.checked.model, scenarioSetting: settingOf(this.document) });
  }

  dropScenario(): void {
    this.commit({ scenario: null, scenarioSetting: null });
  }

  returnToScenario(): void {
    const { scenario, scenarioSetting } = this.document;
    if (!scenario) return;
    if (!scenarioSetting) return this.replace(scenario);
    const others = (["orders", "roster"] as const)
      .filter((key) => JSON.stringify(this.document[key]) !== JSON.stringify(scenarioSetting[key]))
      .map((key) => (key === "orders" ? "order file and moves" : key));
    this.commit({ draft: scenario, ...scenarioSetting });
    if (others.length > 0) {
      this.notice = `This also went back to its ${others.join(", and its ")}. Undo takes it back.`;
    }
  }

  undo(): void {
    this.stepHistory(this.past, this.future);
  }

  redo(): void {
    this.stepHistory(this.future, this.past);
  }

  /** A queue of `model` is the present queue of its name if that is the file's, and else the file's of its name. */
  private identitiesFor(model: AnyModel, { queues }: Reading): Setting["identities"] {
    const { draft, identities } = this.document;
    const names = queueNames(draft);
    const known = queueNames(model).map((name) => {
      const inFile = nameInFile(identities[names.indexOf(name)]);
      return inFile !== undefined && queues.includes(inFile) ? inFile : undefined;
    });
    return queueNames(model).map((name, i) => {
      const inFile =
        known[i] ?? (queues.includes(name) && !known.includes(name) ? name : undefined);
      return inFile === undefined ? {} : { inFile };
    });
  }

  /** Makes a change that is one step to undo. */
  private commit(changes: Partial<ExplorerDocument>): void {
    this.pushUndo();
    const document = { ...this.document, ...changes };
    this.present = { ...this.present, document };
    this.unchecked = [document];
    if (changes.draft) this.replacements++;
  }

  private stepHistory(from: Version[], to: Version[]): void {
    if (from.length === 0) return;
    this.check();
    to.push(this.present);
    const version = from.pop()!;
    const promise = PROMISE_KEYS.map((key) => [key, version.document.options[key]]);
    const options = { ...this.document.options, ...Object.fromEntries(promise) };
    if (version.document.draft !== this.document.draft) this.replacements++;
    this.present = { ...version, document: { ...version.document, options } };
    this.unchecked = [this.document];
    this.leaveField();
  }

  private pushUndo(): void {
    this.check();
    this.past = this.blank ? [] : [...this.past, this.present].slice(-MOST_UNDOS);
    this.future = [];
    this.blank = false;
    this.leaveField();
  }

  /** Validates the latest document. If its model is not valid, the newest earlier one that is stays in force. */
  private check(): void {
    const documents = this.unchecked.splice(0).reverse();
    if (documents.length === 0) return;
    const [latest] = documents;
    let { usable, roster } = this.present;
    let ofModel: Problem[] | undefined;
    for (const document of documents) {
      const problems = problemsOf(() => {
        const isKnown = usable?.from === document.draft;
        usable = isKnown
          ? { ...usable!, identities: document.identities }
          : usableFrom(document, usable);
      });
      ofModel ??= problems;
      if (problems.length === 0) break;
    }
    const ofRoster = roster === latest.roster ? [] : rosterProblems(latest.roster);
    if (ofRoster.length === 0) roster = latest.roster;
    if (usable && !usable.overload) this.stable = usable.checked.model;
    this.present = { document: this.document, usable, roster };
    this.found = [...nameProblems(latest), ...ofModel!, ...ofRoster];
  }
}

const nameInFile = (identity?: QueueIdentity): string | undefined => identity?.inFile;
