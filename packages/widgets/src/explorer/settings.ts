import type { AnyModel } from "@sojourn/core";
import {
  checkChoice,
  compile,
  type Compiled,
  pairsModel,
  paperModel,
  reject,
  rounded,
} from "@sojourn/core/internal";
import {
  type ExplorerState,
  MEASURES,
  MOST_QUEUES,
  type PRESETS,
  type Settings,
  TABS,
} from "./contract";
import { NO_FILES } from "./uploads";

export const keysOf = <T extends object>(labels: T): (keyof T & string)[] =>
  Object.keys(labels) as (keyof T & string)[];

export function compileForExplorer(model: unknown): Compiled {
  const compiled = compile(model);
  const { size } = compiled.system;
  if (size > MOST_QUEUES) {
    reject(
      "queues.length",
      `is ${size}, but the explorer shows at most ${MOST_QUEUES}. Use solve or compare.`,
    );
  }
  return compiled;
}

export function initialState(
  model: AnyModel,
  { tab = "compare", measure = "mean" }: { tab?: string; measure?: string },
): ExplorerState {
  const settings: Settings = {
    draft: compileForExplorer(model).model,
    tab: checkChoice("tab", tab, keysOf(TABS)),
    measure: checkChoice("measure", measure, keysOf(MEASURES)),
    relative: false,
    show: "cdf",
    allDisciplines: false,
    seed: 1,
  };
  return {
    settings,
    summary: null,
    panel: null,
    status: { problems: [], error: null, progress: null, outdated: false },
    files: NO_FILES,
    replacements: 0,
  };
}

/** The model at a point of the Figure 4 map. */
export function modelAt(load: number, ratio: number): AnyModel {
  return pairsModel({
    load: Number(rounded(load, 3)),
    service: 1,
    switchover: Number(rounded(ratio, 3)),
  });
}

export function presetModel(name: keyof typeof PRESETS): AnyModel {
  return name === "pairs" ? modelAt(0.7, 0.2) : paperModel(name);
}
