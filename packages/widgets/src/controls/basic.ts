import { quote, reject } from "@sojourn/core/internal";
import { captionOf, DESCRIBED, listeners, createControl } from "./control";
import type { Described, Live } from "./types";

export interface TextProps extends Described {
  value: string;
  placeholder: string;
  /** Whether the value follows each key, or changes on Enter only. True by default. */
  continuousUpdate: boolean;
}

export interface SwitchProps extends Described {
  value: boolean;
}

export interface Button extends Live<Described> {
  /**
   * Listens for clicks, and returns a function that stops listening.
   * @param callback - Called on each click.
   */
  onClick(callback: () => unknown): () => void;
  /** Runs the `onClick` callbacks, as a click would. */
  click(): void;
}

export interface ImageProps {
  value: Uint8Array;
  /** "png" by default. */
  format: string;
}

export interface UploadedFile {
  name: string;
  content: Uint8Array;
}

export interface UploadProps extends Described {
  value: readonly UploadedFile[];
  /** The file types offered, such as ".csv,.xlsx". By default, all. */
  accept: string;
  multiple: boolean;
}

/**
 * A box for one line of text.
 * @param props - `value`, `placeholder` and `description` are "" by default.
 * @throws InputError if a property is unknown or has the wrong type.
 */
export function textBox(props: Partial<TextProps> = {}): Live<TextProps> {
  return createControl(
    "Text",
    { ...DESCRIBED, value: "", placeholder: "", continuousUpdate: true as boolean },
    props,
  );
}

/**
 * A line of plain text.
 * @param value - The text, "" by default.
 * @throws InputError if `value` is not a string.
 */
export function label(value = ""): Live<{ value: string }> {
  return createControl("Label", { value: "" }, { value });
}

/**
 * HTML, shown as given: escape any text in it that is not your own.
 * @param value - The markup, "" by default.
 * @throws InputError if `value` is not a string.
 */
export function html(value = ""): Live<{ value: string }> {
  return createControl(
    "HTML",
    { value: "" },
    { value },
    { snapshot: (props) => ({ caption: "", html: props.value }) },
  );
}

/**
 * A checkbox.
 * @param props - `value` is false by default. `description` is its label.
 * @throws InputError if a property is unknown or has the wrong type.
 */
export function checkbox(props: Partial<SwitchProps> = {}): Live<SwitchProps> {
  return createControl<SwitchProps>("Checkbox", { ...DESCRIBED, value: false }, props);
}

/**
 * A button that stays down until it is clicked again.
 * @param props - `value` is true while it is down, and false by default.
 * @throws InputError if a property is unknown or has the wrong type.
 */
export function toggle(props: Partial<SwitchProps> = {}): Live<SwitchProps> {
  return createControl<SwitchProps>("ToggleButton", { ...DESCRIBED, value: false }, props);
}

/**
 * A push button. Listen to it with `onClick`.
 * @param props - `description` is its label, "" by default.
 * @throws InputError if a property is unknown or has the wrong type.
 */
export function button(props: Partial<Described> = {}): Button {
  const clicks = listeners<void>(() => widget);
  const widget = createControl<Described>("Button", DESCRIBED, props, {
    onCustom: ({ event }) => event === "click" && clicks.emit(() => {}),
  });
  return Object.assign(widget, { onClick: clicks.add, click: () => clicks.emit(() => {}) });
}

/**
 * An image.
 * @param props - `value` is the file's bytes, empty by default. `format` is "png" by default.
 * @throws InputError if a property is unknown or invalid.
 */
export function image(props: Partial<ImageProps> = {}): Live<ImageProps> {
  return createControl<ImageProps>("Image", { value: new Uint8Array(0), format: "png" }, props, {
    check: (next) =>
      ArrayBuffer.isView(next.value)
        ? next
        : reject("value", `is ${quote(next.value)}. Give the image's bytes.`),
    snapshot: () => ({ caption: "An image" }),
  });
}

/**
 * A file picker. Jupyter servers refuse messages, and so files, above 10 MB by default.
 * @param props - By default it takes one file of any type, and is labelled "Upload".
 * @throws InputError if a property is unknown or has the wrong type.
 */
export function fileUpload(props: Partial<UploadProps> = {}): Live<UploadProps> {
  return createControl<UploadProps>(
    "FileUpload",
    { ...DESCRIBED, description: "Upload", value: [], accept: "", multiple: false },
    props,
    {
      snapshot: ({ description, value }) => ({
        caption: captionOf({ description, value: value.map(({ name }) => name).join(", ") }),
      }),
    },
  );
}
