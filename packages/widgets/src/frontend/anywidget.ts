// The explorer as an anywidget, for a Python notebook. Its `model` trait follows the edits, and moves the controls.
import type { AnyModel } from "@sojourn/core";
import type { PageExplorer } from "../protocol/mime";
import { startExplorer } from "./worker-explorer";

/** The build puts the two scripts' texts here. */
declare const WORKER_SCRIPT: string;
declare const SHEETJS_SCRIPT: string;

interface Traits {
  model: AnyModel;
  /** The tab, the measure and the options that it opens with. */
  _view: Omit<PageExplorer, "model">;
  _home: string;
}

interface TraitModel {
  get<Key extends keyof Traits>(key: Key): Traits[Key];
  set(key: "model", value: AnyModel): void;
  save_changes(): void;
  on(event: string, listener: () => void): void;
  off(event: string, listener: () => void): void;
}

function render({ model: traits, el }: { model: TraitModel; el: HTMLElement }): () => void {
  let known = JSON.stringify(traits.get("model"));
  const isNews = (model: AnyModel): boolean => known !== (known = JSON.stringify(model));
  const explorer = startExplorer(
    el,
    { ...traits.get("_view"), model: traits.get("model") },
    {
      worker: WORKER_SCRIPT,
      sheetJs: SHEETJS_SCRIPT,
      home: traits.get("_home"),
      onModel(model) {
        if (!isNews(model)) return;
        traits.set("model", model);
        traits.save_changes();
      },
    },
  );
  const follow = (): unknown => isNews(traits.get("model")) && explorer.load(traits.get("model"));
  traits.on("change:model", follow);
  return () => (traits.off("change:model", follow), explorer.close());
}

export default { render };
