import { checkOptions, quote, reject, suggest } from "@sojourn/core/internal";
import { captionOf, DESCRIBED, createControl } from "./control";
import type { Described, Live } from "./types";

/** A list of values, or values by their labels. */
export type Options<T> = readonly T[] | Readonly<Record<string, T>>;

export interface SelectionProps<T> extends Described {
  options: Options<T>;
  /** The first option by default, and whenever new options no longer hold it. */
  value: T;
}

export type SelectionInput<T> = Partial<SelectionProps<T>> & { options: Options<T> };

const labelsOf = <T>(options: Options<T>): string[] =>
  Array.isArray(options) ? options.map(String) : Object.keys(options);

function selection<T>(name: string, props: SelectionInput<T>): Live<SelectionProps<T>> {
  checkOptions(props, ["options", "value", ...Object.keys(DESCRIBED)]);
  let known = props.options;
  const indexOf = ({ options, value }: SelectionProps<T>): number =>
    Object.values(options).indexOf(value);
  const defaults = { ...DESCRIBED, options: [], value: undefined } as unknown as SelectionProps<T>;
  return createControl<SelectionProps<T>>(name, defaults, props, {
    check(next) {
      const values = Object.values(next.options ?? {});
      if (typeof next.options !== "object" || values.length === 0) {
        reject("options", `is ${quote(next.options)}. Give a list of at least one.`);
      }
      const replaced = next.options !== known;
      if (indexOf(next) < 0 && !replaced && next.value !== undefined) {
        reject(
          "value",
          `is ${quote(next.value)}, which is not an option. ${suggest(next.value, labelsOf(next.options))}`,
        );
      }
      known = next.options;
      return indexOf(next) < 0 ? { ...next, value: values[0] } : next;
    },
    toState: (next) => ({
      description: next.description,
      disabled: next.disabled,
      _options_labels: labelsOf(next.options),
      index: indexOf(next),
    }),
    fromState: ({ index }, { options }) =>
      typeof index === "number" ? { value: Object.values(options)[index] } : {},
    snapshot: (next) => ({
      caption: captionOf({
        description: next.description,
        value: labelsOf(next.options)[indexOf(next)],
      }),
    }),
  });
}

/**
 * A dropdown list.
 * @param props - `options` is a list, or values by label. `value` is the first by default.
 * @throws InputError if a property is invalid, `options` is empty, or `value` is not in it.
 * @example dropdown({ options: { Median: 0.5, "95th percentile": 0.95 } });
 */
export function dropdown<const T>(props: SelectionInput<T>): Live<SelectionProps<T>> {
  return selection("Dropdown", props);
}

/**
 * A group of radio buttons.
 * @param props - `options` is a list, or values by label. `value` is the first by default.
 * @throws InputError if a property is invalid, `options` is empty, or `value` is not in it.
 */
export function radioButtons<const T>(props: SelectionInput<T>): Live<SelectionProps<T>> {
  return selection("RadioButtons", props);
}

/**
 * A row of buttons, of which one is down.
 * @param props - `options` is a list, or values by label. `value` is the first by default.
 * @throws InputError if a property is invalid, `options` is empty, or `value` is not in it.
 */
export function toggleButtons<const T>(props: SelectionInput<T>): Live<SelectionProps<T>> {
  return selection("ToggleButtons", props);
}
