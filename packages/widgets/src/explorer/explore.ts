import type { AnyModel, BatchTime, Model } from "@sojourn/core";
import { checkChoice, checkOptions, paperModel } from "@sojourn/core/internal";
import type { ShowOptions } from "../controls/interact";
import { listeners } from "../controls/control";
import type { AnyWidget } from "../controls/types";
import { type WidgetSpec, Synced } from "../controls/widget";
import { display } from "../display/display";
import { explorerHtml, pageHtml } from "../display/page";
import { host } from "../host";
import { platform } from "../platform";
import { MODULE, type Snapshot } from "../protocol/mime";
import { isJson } from "../protocol/json";
import type { ExplorerState, NumberedAction } from "./contract";
import type { ExplorerMeasure, ExplorerTab } from "./views";
import { trafficOf } from "./changes";
import { csvOf } from "./downloads";
import { Engine } from "./engine";
import { compileForExplorer, optionsFrom } from "./settings";

export interface ExploreOptions extends ShowOptions {
  /** The tab to open on. "compare" by default. */
  tab?: ExplorerTab;
  /** What the disciplines are judged by. "mean" by default. */
  measure?: ExplorerMeasure;
  /** The time that is judged. "sojourn" by default. */
  of?: BatchTime;
}

export interface Explorer<Explored extends AnyModel = Model> extends AnyWidget {
  /** A copy of the last valid model. Setting it moves the controls, or throws an InputError. */
  get model(): Explored;
  set model(model: AnyModel);
  /**
   * Listens for edits, and returns a function that stops listening.
   * @param callback - Called with each new valid model.
   */
  onChange(callback: (model: Explored) => unknown): () => void;
  /**
   * The numbers behind the cards and the open tab, as CSV.
   * @throws InputError if a setting is invalid, or a tab that uses the order file is not ready.
   */
  toCSV(): string;
  /** An HTML page that keeps this explorer live, offline and without a kernel. */
  toHTML(): string;
}

const OPENING_TABS: ExplorerTab[] = [
  "compare",
  "queues",
  "distribution",
  "timeline",
  "map",
  "formula",
  "decide",
];
/** How long the cell waits for the first results, so that a headless run can save them. */
const FIRST_VIEW_MS = 2000;

/** A snapshot for the notebook, without any result that is out of date. */
function snapshotOf({ editor, answers, state }: Engine): Snapshot {
  const { usable, roster } = editor.valid;
  const model = usable?.checked.model ?? editor.model;
  const { scenario, scenarioSetting, orders } = editor.document;
  const { tab, measure, ...options } = editor.document.options;
  const identities = usable?.identities.map(({ inFile }) => ({ inFile }));
  const { load } = trafficOf(model, usable?.work ?? NaN);
  return {
    caption: `${model.name ?? "The model"} in the explorer${load > 0 ? `, at load ${Number(load.toPrecision(6))}` : ""}`,
    text: answers.isCurrent("summary") ? answers.summary!.text : undefined,
    figure: answers.isCurrent("panel") ? answers.panel!.panel.figures[0] : undefined,
    explorer: {
      model,
      tab,
      measure,
      options,
      ...(scenario && { scenario }),
      ...(orders && { setting: { identities, orders, roster, scenarioSetting } }),
      edited: state.status.edited,
    },
  };
}

/**
 * Shows the explorer: an editor for every part of a model, with results that update as you edit.
 * @param model - The model to start from, `paperModel("a")` by default.
 * @param options - By default `tab` is "compare", `measure` "mean", `of` "sojourn" and `show` true.
 * @throws InputError if the model or an option is invalid, or there are over 100 queues.
 * @example const explorer = explore(paperModel("c")); // later: solve(explorer.model)
 */
export function explore(model?: Model, options?: ExploreOptions): Explorer;
export function explore(model: AnyModel, options?: ExploreOptions): Explorer<AnyModel>;
export function explore(model?: Model, options?: ExploreOptions): Explorer;
export function explore(
  model: AnyModel = paperModel("a"),
  options: ExploreOptions = {},
): Explorer<AnyModel> {
  checkOptions(options, ["tab", "measure", "of", "show"]);
  checkChoice("tab", options.tab ?? "compare", OPENING_TABS);
  const changes = listeners<AnyModel>(() => widget);
  const page = (): string =>
    pageHtml(
      engine.editor.model.name ?? "Sojourn explorer",
      explorerHtml(snapshotOf(engine).explorer!),
    );
  const settings = {
    draft: compileForExplorer(model).model,
    scenario: null,
    options: optionsFrom({ ...options, show: undefined }),
  };
  const engine: Engine = new Engine(settings, {
    defer: (action) => host.defer(action),
    startThread: platform.startThread,
    publish: (state) => widget.set(state),
    download: (file) => widget.sendCustom({ download: file }),
    announce: () => changes.emit(() => engine.model),
    page,
  });
  const interrupted = (): void => engine.cancel();

  const spec: WidgetSpec<ExplorerState> = {
    model: "ExplorerModel",
    view: "ExplorerView",
    module: MODULE,
    toState: (state) => ({ ...state }),
    onCustom: (message, [bytes]) =>
      isJson(message.action) && engine.receive(message as unknown as NumberedAction, bytes),
    onClose() {
      engine.close();
      host.interruptListeners.delete(interrupted);
    },
    snapshot: () => snapshotOf(engine),
    transientKeys: ["status"],
  };
  const widget: Synced<ExplorerState> = new Synced(spec, engine.state);
  host.interruptListeners.add(interrupted);
  engine.advance(FIRST_VIEW_MS);

  const explorer = Object.assign(widget, {
    onChange: changes.add,
    toCSV: () => (engine.advance(Infinity), csvOf(engine.answers)),
    toHTML: () => (engine.advance(), page()),
  });
  Object.defineProperty(explorer, "model", {
    get: () => engine.model,
    set: (next: AnyModel) => engine.load(next),
  });
  if (options.show !== false) display(explorer);
  return explorer as typeof explorer & { model: AnyModel };
}
