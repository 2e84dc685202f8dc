import { checkNumber, checkPositive, reject } from "@sojourn/core/internal";
import { DESCRIBED, createControl, toSnakeCase } from "./control";
import type { Described, Live } from "./types";

export interface Bounded {
  /** Clamped between `min` and `max`. */
  value: number;
  min: number;
  max: number;
}

export interface NumberProps extends Described, Bounded {
  step: number;
}

export interface SliderProps extends NumberProps {
  /** Whether the value follows the drag, or changes on release only. True by default. */
  continuousUpdate: boolean;
  /** A d3-format specifier for the value shown. ".4~g" by default for `slider`. */
  readoutFormat: string;
}

export interface ProgressProps extends Bounded {
  description: string;
}

function inBounds<Props extends Bounded & { step?: number }>(props: Props): Props {
  const { value, min, max, step = 1 } = props;
  if (max < min) reject("max", `is ${max}, below min (${min}). Swap them, or raise max.`);
  checkPositive("step", step);
  return { ...props, value: checkNumber("value", Math.min(max, Math.max(min, value))) };
}

function checkSlider(props: SliderProps): SliderProps {
  checkNumber("min", props.min);
  checkNumber("max", props.max, "a number above min", (max) => max > props.min && max < Infinity);
  // The browser steps by adding, which turns 0.35 into 0.35000000000000003.
  return inBounds({ ...props, value: Number(props.value.toPrecision(13)) });
}

const SLIDER = { ...DESCRIBED, continuousUpdate: true, readoutFormat: ".4~g" };

/**
 * A slider over real numbers.
 * @param props - By default `min` is 0, `max` 1, and `step` a power of ten giving 50 to 500 steps.
 * @throws InputError if a property is unknown or invalid, or `max` is not above `min`.
 * @example slider({ description: "Load", min: 0.05, max: 0.95, value: 0.5 });
 */
export function slider(props: Partial<SliderProps> = {}): Live<SliderProps> {
  const { min = 0, max = 1 } = props;
  const step = 10 ** Math.floor(Math.log10((max - min) / 50)) || 1;
  return createControl(
    "FloatSlider",
    { ...SLIDER, value: 0, min, max, step: Number(step.toPrecision(1)) },
    props,
    { check: checkSlider },
  );
}

/**
 * A slider over whole numbers.
 * @param props - By default `value` and `min` are 0, `max` is 100 and `step` 1.
 * @throws InputError if a property is unknown or invalid, or `max` is not above `min`.
 */
export function intSlider(props: Partial<SliderProps> = {}): Live<SliderProps> {
  const defaults = { ...SLIDER, readoutFormat: "d", value: 0, min: 0, max: 100, step: 1 };
  return createControl("IntSlider", defaults, props, {
    check: (next) => checkSlider({ ...next, value: Math.round(next.value) }),
  });
}

/**
 * A slider on a logarithmic scale. `min` and `max` are values, not exponents.
 * @param props - By default `value` is 1, `min` 0.01, `max` 100, and `step` 0.02 decades.
 * @throws InputError if a property is unknown or invalid, or unless 0 < `min` < `max`.
 */
export function logSlider(props: Partial<SliderProps> = {}): Live<SliderProps> {
  return createControl(
    "FloatLogSlider",
    { ...SLIDER, readoutFormat: ".3~g", value: 1, min: 0.01, max: 100, step: 0.02 },
    props,
    {
      check: (next) => checkSlider({ ...next, min: checkPositive("min", next.min) }),
      toState: (next) => ({
        ...toSnakeCase(next),
        base: 10,
        min: Math.log10(next.min),
        max: Math.log10(next.max),
      }),
    },
  );
}

/**
 * A box to type a number in.
 * @param props - By default `value` is 0, and there are no bounds.
 * @throws InputError if a property is unknown or invalid, or `max` is below `min`.
 */
export function numberBox(props: Partial<NumberProps> = {}): Live<NumberProps> {
  const finite = (bound: number): number =>
    Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, bound));
  return createControl(
    "BoundedFloatText",
    { ...DESCRIBED, value: 0, min: -Infinity, max: Infinity, step: 1 },
    props,
    {
      view: "FloatTextView",
      check: inBounds,
      // With a step, the browser would call every number between the steps invalid.
      toState: (next) => ({
        ...toSnakeCase(next),
        min: finite(next.min),
        max: finite(next.max),
        step: props.step === undefined && next.step === 1 ? null : next.step,
      }),
    },
  );
}

/**
 * A progress bar.
 * @param props - By default `value` and `min` are 0, and `max` is 1.
 * @throws InputError if a property is unknown or invalid, or `max` is below `min`.
 */
export function progress(props: Partial<ProgressProps> = {}): Live<ProgressProps> {
  return createControl("FloatProgress", { description: "", value: 0, min: 0, max: 1 }, props, {
    view: "ProgressView",
    check: inBounds,
  });
}
