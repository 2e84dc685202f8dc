import type { AnyModel, Model } from "@sojourn/core";
import { checkOptions, paperModel, reportOf, reportText } from "@sojourn/core/internal";
import type { ShowOptions } from "../controls/interact";
import { listeners } from "../controls/stock";
import type { AnyWidget } from "../controls/types";
import { type Kind, Synced } from "../controls/widget";
import { display } from "../display/display";
import { explorerHtml, pageHtml } from "../display/page";
import { host } from "../host";
import { MODULE, type Snapshot } from "../protocol/mime";
import { isJson } from "../protocol/wire";
import type { Command, ExplorerMeasure, ExplorerState, ExplorerTab, Settings } from "./contract";
import { Engine } from "./engine";
import { initialState } from "./settings";

export interface ExploreOptions extends ShowOptions {
  /** The tab to open on. "compare" by default. */
  tab?: ExplorerTab;
  /** What the disciplines are judged by. "mean" by default. */
  measure?: ExplorerMeasure;
}

export interface Explorer<Explored extends AnyModel = Model> extends AnyWidget {
  /** A copy of the last valid model. Setting it moves the controls. */
  get model(): Explored;
  set model(model: AnyModel);
  /** Calls back with each new valid model. Gives a function that stops it. */
  onChange(callback: (model: Explored) => unknown): () => void;
  /** The numbers on show. */
  toCSV(): string;
  /** A page that keeps this explorer live, offline and without a kernel. */
  toHTML(): string;
}

function snapshotOf({ compiled, comparison, sheet, state }: Engine): Snapshot {
  const { tab, measure } = state.settings;
  const report = reportOf(comparison);
  return {
    caption: `${compiled.model.name ?? "The model"} in the explorer, at load ${Number(compiled.system.load.toPrecision(6))}`,
    text: report && reportText(report),
    figure: sheet?.figures[0]?.toJSON(),
    explorer: { model: compiled.model, tab, measure },
  };
}

/**
 * Shows an instrument in which every part of a model can be edited, and every result follows.
 *
 * @example
 * const explorer = explore(paperModel("c"));
 * solve(explorer.model); // in a later cell
 */
export function explore(model?: Model, options?: ExploreOptions): Explorer;
export function explore(model: AnyModel, options?: ExploreOptions): Explorer<AnyModel>;
export function explore(model?: Model, options?: ExploreOptions): Explorer;
export function explore(
  model: AnyModel = paperModel("a"),
  options: ExploreOptions = {},
): Explorer<AnyModel> {
  checkOptions(options, ["tab", "measure", "show"]);
  const changes = listeners<AnyModel>(() => widget);
  const current = (): AnyModel => structuredClone(engine.compiled.model);
  const page = (): string =>
    pageHtml(
      engine.compiled.model.name ?? "Sojourn explorer",
      explorerHtml(snapshotOf(engine).explorer!),
    );
  const engine: Engine = new Engine(initialState(model, options), {
    guard: (action) => host.guard(action),
    defer: (action) => host.defer(action),
    publish(state) {
      widget.set(state);
      const before = announced;
      announced = JSON.stringify(engine.compiled.model);
      if (announced !== before) changes.emit(current());
    },
    download: (file) => widget.sendCustom({ download: file }),
    page,
  });
  let announced = JSON.stringify(engine.compiled.model);
  const interrupted = (): void => engine.cancel();

  const kind: Kind<ExplorerState> = {
    model: "ExplorerModel",
    view: "ExplorerView",
    module: MODULE,
    toState: (state) => ({ ...state }),
    fromState({ settings }) {
      if (!isJson(settings)) return {};
      engine.receive(settings as unknown as Settings);
      return { settings: settings as unknown as Settings };
    },
    onCustom: (command, [bytes]) => void engine.command(command as Command, bytes),
    onClose() {
      engine.cancel();
      host.interruptListeners.delete(interrupted);
    },
    snapshot: () => snapshotOf(engine),
  };
  const widget: Synced<ExplorerState> = new Synced(kind, engine.state);
  host.interruptListeners.add(interrupted);
  engine.start();

  const explorer = Object.assign(widget, {
    onChange: changes.add,
    toCSV: () => engine.csv(),
    toHTML: page,
  });
  Object.defineProperty(explorer, "model", {
    get() {
      engine.catchUp();
      return current();
    },
    set: (next: AnyModel) => engine.load(next),
  });
  if (options.show !== false) display(explorer);
  return explorer as typeof explorer & { model: AnyModel };
}
