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
import type { LiveData } from "../protocol/mime";
import {
  MEASURES,
  MOST_QUEUES,
  type Options,
  type PRESETS,
  type Settings,
  VIEWS,
} from "./contract";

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

const DEFAULTS: Options = {
  tab: "compare",
  measure: "mean",
  of: "sojourn",
  relative: false,
  show: "cdf",
  allDisciplines: false,
  replayBy: "",
  seed: 1,
  percent: 95,
  within: "",
  withinUnit: "minute",
  maxMoves: 20,
};

/** Fills in the defaults of missing options, and validates the choices. */
export function optionsFrom(given: Partial<Record<keyof Options, unknown>> = {}): Options {
  const options = Object.fromEntries(
    keysOf(DEFAULTS).map((key) => [key, given[key] ?? DEFAULTS[key]]),
  );
  checkChoice("tab", options.tab, keysOf(VIEWS));
  checkChoice("measure", options.measure, keysOf(MEASURES));
  checkChoice("of", options.of, ["sojourn", "delivery"]);
  return options as unknown as Options;
}

/** The settings that a notebook's output, or a page, holds. */
export function settingsFrom(saved: NonNullable<LiveData["explorer"]>): Settings {
  const { model, tab, measure, options, scenario } = saved;
  return {
    draft: model,
    scenario: scenario ?? null,
    options: optionsFrom({ ...options, tab, measure }),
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
