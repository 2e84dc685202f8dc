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
  /** Calls back on each click. Gives a function that stops it. */
  onClick(callback: () => unknown): () => void;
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
  /** Such as ".csv,.xlsx". */
  accept: string;
  multiple: boolean;
}

export function textBox(props: Partial<TextProps> = {}): Live<TextProps> {
  return createControl(
    "Text",
    { ...DESCRIBED, value: "", placeholder: "", continuousUpdate: true as boolean },
    props,
  );
}

/** A line of text. */
export function label(value = ""): Live<{ value: string }> {
  return createControl("Label", { value: "" }, { value });
}

/** Markup, shown as it is given: escape any text in it that is not your own. */
export function html(value = ""): Live<{ value: string }> {
  return createControl(
    "HTML",
    { value: "" },
    { value },
    { snapshot: (props) => ({ caption: "", html: props.value }) },
  );
}

export function checkbox(props: Partial<SwitchProps> = {}): Live<SwitchProps> {
  return createControl<SwitchProps>("Checkbox", { ...DESCRIBED, value: false }, props);
}

/** A button that stays down. */
export function toggle(props: Partial<SwitchProps> = {}): Live<SwitchProps> {
  return createControl<SwitchProps>("ToggleButton", { ...DESCRIBED, value: false }, props);
}

export function button(props: Partial<Described> = {}): Button {
  const clicks = listeners<void>(() => widget);
  const widget = createControl<Described>("Button", DESCRIBED, props, {
    onCustom: ({ event }) => event === "click" && clicks.emit(() => {}),
  });
  return Object.assign(widget, { onClick: clicks.add, click: () => clicks.emit(() => {}) });
}

export function image(props: Partial<ImageProps> = {}): Live<ImageProps> {
  return createControl<ImageProps>("Image", { value: new Uint8Array(0), format: "png" }, props, {
    check: (next) =>
      ArrayBuffer.isView(next.value)
        ? next
        : reject("value", `is ${quote(next.value)}. Give the image's bytes.`),
    snapshot: () => ({ caption: "An image" }),
  });
}

/** A file picker. Jupyter servers refuse messages, and so files, above 10 MB by default. */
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
