import { checkOptions, quote, reject } from "@sojourn/core/internal";
import { display } from "../display/display";
import { Figure } from "../figures/figure";
import { host } from "../host";
import type { CellOutput } from "../protocol/mime";
import { checkbox, textBox } from "./basic";
import { vbox } from "./boxes";
import { coalesced } from "./control";
import { type FigureWidget, figureWidget } from "./figure-widget";
import { intSlider, slider } from "./numbers";
import { asOutputs, errorOutput, outputArea } from "./output";
import { dropdown } from "./selection";
import type { AnyWidget, Live } from "./types";
import { Synced } from "./widget";

/**
 * A control, or its short form: [min, max] or [min, max, step] for a slider, a number for a slider
 * around it, a boolean for a checkbox, text for a text box, other lists and objects for a dropdown.
 */
export type ControlSpec = number | boolean | string | readonly unknown[] | object;

/** The type of the value that a control or its short form gives. */
export type ValueOf<Spec> = Spec extends AnyWidget & { value: infer T }
  ? T
  : Spec extends number | readonly number[]
    ? number
    : Spec extends boolean
      ? boolean
      : Spec extends string
        ? string
        : Spec extends readonly (infer T)[]
          ? T
          : Spec[keyof Spec];

export type Values<Specs> = { -readonly [Name in keyof Specs]: ValueOf<Specs[Name]> };

export interface Interaction<Specs, Result> extends AnyWidget {
  readonly controls: { [Name in keyof Specs]: Live<{ value: ValueOf<Specs[Name]> }> };
  /** The last value that the `view` function returned. */
  readonly result: Awaited<Result> | undefined;
}

export interface ShowOptions {
  /** Whether to display it at once. True by default; use false to put it inside a box. */
  show?: boolean;
}

type ValueControl = Live<{ value: unknown; description?: string }>;

function rangeSlider(range: readonly number[], value?: number): ValueControl {
  const [min, max] = range;
  // JavaScript cannot tell 1 from 1.0, so [0, 1] has to mean the real numbers between.
  const whole = range.every(Number.isInteger) && (range.length === 3 || max - min > 1);
  const control = (whole ? intSlider : slider)({ min, max, step: range[2] });
  const middle = min + control.step * Math.floor((max - min) / 2 / control.step + 1e-9);
  control.value = value ?? Number(middle.toPrecision(12));
  return control as ValueControl;
}

function controlFor(name: string, spec: ControlSpec): ValueControl {
  if (spec instanceof Synced) {
    return "value" in spec
      ? (spec as unknown as ValueControl)
      : reject(name, "is a widget without a value. Use a slider, a box or a choice.");
  }
  if (typeof spec === "boolean") return checkbox({ value: spec }) as ValueControl;
  if (typeof spec === "string") return textBox({ value: spec }) as ValueControl;
  if (typeof spec === "number") {
    return rangeSlider(spec === 0 ? [0, 1] : [-spec, 3 * spec].sort((a, b) => a - b), spec);
  }
  if (typeof spec !== "object" || spec === null) {
    reject(
      name,
      `is ${quote(spec)}. Give a range such as [0, 1], a list of choices, or a control.`,
    );
  }
  const isRange =
    Array.isArray(spec) &&
    [2, 3].includes(spec.length) &&
    spec.every((end) => typeof end === "number");
  return isRange ? rangeSlider(spec) : (dropdown({ options: spec as unknown[] }) as ValueControl);
}

/**
 * Shows controls and, beneath them, the result of `view`. A fast drag skips stale values.
 * @param specs - Controls or their short forms, by name: `[min, max]` makes a slider.
 * @param view - Called with the controls' values. A figure that it returns is redrawn in place.
 * @param options - `show` is true by default.
 * @throws InputError if a spec, `view` or an option is invalid.
 * @example interact({ load: [0.05, 0.99] }, ({ load }) => solve(withLoad(model, load)));
 */
export function interact<const Specs extends Record<string, ControlSpec>, Result>(
  specs: Specs,
  view: (values: Values<Specs>) => Result,
  options: ShowOptions = {},
): Interaction<Specs, Result> {
  checkOptions(options, ["show"]);
  if (typeof view !== "function") {
    reject("view", `is ${quote(view)}. Give a function of the controls' values.`);
  }
  const controls = Object.entries(specs).map(
    ([name, spec]) => [name, controlFor(name, spec)] as const,
  );
  const area = outputArea();
  const inputs = controls.map(([, control]) => control);
  const box = vbox([...inputs, area]);
  let plot: FigureWidget | undefined;
  let result: unknown;
  let runs = 0;

  const run = (): void => {
    const thisRun = ++runs;
    let early: CellOutput[] | undefined = [];
    const sink = (output: CellOutput): unknown =>
      early ? early.push(output) : thisRun === runs && area.add(output);
    // The old view stays until the new one is ready, and a figure stays beside an error.
    const present = (value: unknown, failed = false): void => {
      if (thisRun !== runs) return;
      const isFigure = value instanceof Figure;
      const own = failed
        ? [errorOutput(value)]
        : isFigure || value === undefined
          ? []
          : asOutputs(value);
      area.show();
      for (const output of [...early!, ...own]) area.add(output);
      early = undefined;
      if (failed) return;
      result = value;
      if (isFigure) (plot ??= figureWidget(value)).figure = value;
      box.children = [...inputs, area, ...(isFigure ? [plot!] : [])];
    };
    const attempt = (action: () => void): void => {
      try {
        host.capture(sink, () => host.guard(action));
      } catch (error) {
        present(error, true);
      }
    };
    attempt(() => {
      const values = controls.map(([name, control]) => [name, control.value]);
      const value = view(Object.fromEntries(values) as Values<Specs>);
      if (value instanceof Promise) {
        value.then(
          (ready) => attempt(() => present(ready)),
          (error) => present(error, true),
        );
      } else present(value);
    });
  };

  const rerun = coalesced(run);
  for (const [name, control] of controls) {
    if (control.description === "") control.description = name;
    control.observe(rerun);
  }
  run();
  Object.defineProperties(box, {
    controls: { value: Object.fromEntries(controls) },
    result: { get: () => result },
  });
  if (options.show !== false) display(box);
  return box as unknown as Interaction<Specs, Result>;
}
