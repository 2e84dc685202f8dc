import type { Comparison, AnyModel, Problem } from "@sojourn/core";
import {
  checkChoice,
  checkPositive,
  checkWhole,
  compareWork,
  compile,
  type Compiled,
  formatModel,
  InputError,
  isExact,
  parseModel,
  reject,
  reportOf,
  tablesToCsv,
  type Work,
} from "@sojourn/core/internal";
import {
  type Command,
  type Download,
  type ExplorerState,
  MEASURES,
  type Settings,
  type Status,
  TABS,
} from "./contract";
import { Memo } from "./memo";
import { Runner, type Scheduler } from "./runner";
import { MEASURE_OF, panelOf, type Requests, type Sheet, summaryOf } from "./scene";
import { compileForExplorer, keysOf, modelAt, presetModel } from "./settings";
import { SHEETS } from "./sheets";
import { Uploads } from "./uploads";

/** Where an engine runs. */
export interface Surroundings extends Scheduler {
  /** Runs `action` once waiting messages are read. */
  defer(action: () => void): void;
  publish(changes: Partial<ExplorerState>): void;
  download(file: Download): void;
  /** This explorer as a live page. */
  page?(): string;
}

/** Milliseconds that the first view may take before the explorer is shown without it. */
const FIRST_VIEW = 5000;

/** The explorer's logic: from the user's settings and commands to what is shown. */
export class Engine {
  /** The last valid model. */
  compiled: Compiled;
  // Its results, once they are computed.
  sheet?: Sheet;
  comparison?: Comparison<AnyModel>;
  private requests: Requests = {};
  private unsent: Partial<ExplorerState> = {};
  private waiting?: Settings;
  private problems: Problem[] = [];
  private readonly memo = new Memo();
  private readonly uploads = new Uploads();
  private readonly runner: Runner;

  constructor(
    public state: ExplorerState,
    private readonly surroundings: Surroundings,
  ) {
    this.compiled = compile(state.settings.draft);
    this.runner = new Runner(surroundings);
  }

  start(): void {
    this.refresh(FIRST_VIEW);
  }

  /** Takes the view's settings. Of those that pile up, all but the last are dropped unseen. */
  receive(settings: Settings): void {
    if (!this.waiting) this.surroundings.defer(() => this.catchUp());
    this.waiting = settings;
  }

  catchUp(): void {
    const settings = this.waiting;
    this.waiting = undefined;
    if (settings) this.configure(settings);
  }

  /** If the settings' model is not valid, the last valid one is shown. */
  private configure(settings: Settings): void {
    this.state = { ...this.state, settings };
    try {
      const compiled = compileForExplorer(settings.draft);
      if (JSON.stringify(compiled.model) !== JSON.stringify(this.compiled.model)) {
        this.requests = {};
      }
      [this.compiled, this.problems] = [compiled, []];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.problems = error.problems.slice(0, 8);
    }
    this.refresh();
  }

  /** Replaces the model from outside the view. A bad one throws, and changes nothing. */
  load(model: AnyModel): void {
    const settings = {
      ...(this.waiting ?? this.state.settings),
      draft: compileForExplorer(model).model,
    };
    this.waiting = undefined;
    this.change({ settings, replacements: this.state.replacements + 1 });
    this.configure(settings);
  }

  cancel(): void {
    if (!this.runner.busy) return;
    this.runner.stop();
    this.requests = {};
    this.report({ error: "Stopped. What is shown may be from before the last change." });
  }

  async command(command: Command, bytes?: Uint8Array): Promise<void> {
    try {
      this.catchUp();
      await this.obey(command, bytes);
    } catch (error) {
      this.report({ error: (error as Error).message });
    }
  }

  private obey(command: Command, bytes?: Uint8Array): Promise<void> | void {
    switch (command.type) {
      case "preset":
        return this.load(presetModel(command.name));
      case "point":
        return this.load(modelAt(command.load, command.ratio));
      case "simulate":
        return this.request({ simulate: true });
      case "optimize":
        return this.request({ optimize: { allocation: command.allocation } });
      case "capacity":
        return this.request({ target: checkPositive("The target", command.target) });
      case "apply":
        return this.sheet?.proposal && this.load(this.sheet.proposal);
      case "cancel":
        return this.cancel();
      case "save":
        return this.surroundings.download(this.file(command.format));
      case "upload":
        return this.upload(command, bytes);
      case "forget":
        this.uploads.forget(command.role);
        return this.filesChanged();
      case "fit":
        return this.uploads.fitModel(command.options).then((model) => this.filesChanged(model));
    }
  }

  csv(): string {
    const { comparison, sheet } = this;
    if (!sheet) reject("The numbers", "have not been computed. Save them once they are on show.");
    const tables = [
      ...reportOf(comparison)!.tables,
      ...sheet.reports.flatMap((one) => one.tables),
      ...(sheet.data ?? []),
    ];
    return tablesToCsv(tables);
  }

  private file(format: "json" | "csv" | "html"): Download {
    const name = (this.compiled.model.name ?? "model")
      .replace(/[^\p{L}\p{N}]+/gu, "-")
      .toLowerCase();
    if (format === "json") {
      return {
        name: `${name}.json`,
        type: "application/json",
        text: formatModel(this.compiled.model),
      };
    }
    if (format === "html") {
      return { name: `${name}.html`, type: "text/html", text: this.surroundings.page!() };
    }
    // The byte-order mark makes spreadsheets read it as UTF-8.
    return { name: `${name}.csv`, type: "text/csv", text: `\ufeff${this.csv()}` };
  }

  private async upload(
    command: Extract<Command, { type: "upload" }>,
    piece?: Uint8Array,
  ): Promise<void> {
    const file = this.uploads.receive(command, piece);
    if (!file) return;
    if (command.role === "model") return this.load(parseModel(file));
    await this.uploads.open(command.role, command.name);
    this.filesChanged();
  }

  private filesChanged(model?: AnyModel): void {
    this.change({ files: this.uploads.state });
    if (model) this.load(model);
    else this.report(this.state.status);
  }

  private request(requests: Requests): void {
    this.requests = { ...this.requests, ...requests };
    this.refresh();
  }

  private refresh(patience?: number): void {
    const done = (error?: unknown): void => {
      if (error) this.requests = {};
      this.report({ error: error ? (error as Error).message : null });
    };
    this.runner.start(
      this.compute(),
      { progress: (progress) => this.report({ progress }), done },
      patience,
    );
    // Whatever the first slice has found goes out at once: the cards should not wait for a slow tab.
    if (this.runner.busy) {
      this.report({
        progress: this.state.status.progress ?? { stage: "Computing", done: 0, total: 1 },
      });
    }
  }

  private *compute(): Work<void> {
    const { compiled, requests, memo } = this;
    const { settings } = this.state;
    this.comparison = this.sheet = undefined;
    const tab = checkChoice("tab", settings.tab, keysOf(TABS));
    const measure = MEASURE_OF[checkChoice("measure", settings.measure, keysOf(MEASURES))];
    const seed = checkWhole("seed", settings.seed, 0);
    const comparison = yield* memo.get(
      "comparison",
      [compiled.model, measure, isExact(compiled.system) || seed],
      () => compareWork(compiled, { measure, of: "sojourn" }, { seed }),
    );
    this.comparison = comparison;
    this.change({ summary: summaryOf(compiled, comparison) });

    const sheet = yield* SHEETS[tab]({
      compiled,
      comparison,
      settings,
      requests,
      memo,
      products: this.uploads.fit?.products,
    });
    this.sheet = sheet;
    this.change({ panel: panelOf(tab, sheet, comparison) });
  }

  private change(changes: Partial<ExplorerState>): void {
    this.state = { ...this.state, ...changes };
    this.unsent = { ...this.unsent, ...changes };
  }

  /** Sends the status, and with it everything that has changed, as one message. */
  private report({ error = null, progress = null }: Partial<Status>): void {
    this.change({
      status: { problems: this.problems, error, progress, outdated: !this.comparison },
    });
    const changes = this.unsent;
    this.unsent = {};
    this.surroundings.publish(changes);
  }
}
