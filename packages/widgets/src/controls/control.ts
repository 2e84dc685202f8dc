import { formatCell, quote, reject } from "@sojourn/core/internal";
import { host } from "../host";
import { CONTROLS } from "../protocol/mime";
import type { Json } from "../protocol/json";
import type { Live } from "./types";
import { type WidgetSpec, Synced } from "./widget";

export const DESCRIBED = { description: "", disabled: false };

const snakeCase = (key: string): string =>
  key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

export function toSnakeCase(props: object): Json {
  return Object.fromEntries(Object.entries(props).map(([key, value]) => [snakeCase(key), value]));
}

const TYPE_NAMES: Record<string, string> = {
  number: "a number",
  string: "text",
  boolean: "true or false",
};

/** Throws if a property's type differs from that of its default. */
function checkTypes(props: Json, defaults: Json): void {
  for (const [key, value] of Object.entries(props)) {
    const type = typeof defaults[key];
    const wanted = TYPE_NAMES[type];
    if (wanted && (typeof value !== type || Number.isNaN(value))) {
      reject(key, `is ${quote(value)}. Use ${wanted}.`);
    }
  }
}

export function captionOf(props: { description?: string; value?: unknown }): string {
  const { description, value } = props;
  if (value === undefined) return "";
  const text = typeof value === "object" ? quote(value) : formatCell(value as string);
  return description ? `${description} = ${text}` : text;
}

/** Creates the ipywidgets control `name`. Its state is its properties, unless `spec` maps them. */
export function createControl<Props extends object>(
  name: string,
  defaults: Props,
  given: Partial<Props> | undefined,
  spec: Partial<WidgetSpec<Props>> = {},
): Synced<Props> & Live<Props> {
  const complete: WidgetSpec<Props> = {
    model: `${name}Model`,
    view: `${name}View`,
    module: CONTROLS,
    toState: toSnakeCase,
    fromState: (changes) =>
      ("value" in changes && "value" in defaults ? { value: changes.value } : {}) as Partial<Props>,
    snapshot: (props) => ({ caption: captionOf(props) }),
    ...spec,
    check(props) {
      checkTypes(props as Json, defaults as Json);
      return spec.check?.(props) ?? props;
    },
  };
  return new Synced(complete, defaults, given) as Synced<Props> & Live<Props>;
}

/** A set of user callbacks, each run through the widget's `attempt`. */
export function listeners<Event>(widget: () => Pick<Synced<object>, "attempt">): {
  add(callback: (event: Event) => unknown): () => void;
  /** Calls `event` once for each callback, and passes on the result. */
  emit(event: () => Event): void;
} {
  const callbacks = new Set<(event: Event) => unknown>();
  return {
    add(callback) {
      callbacks.add(callback);
      return () => void callbacks.delete(callback);
    },
    emit(event) {
      for (const callback of [...callbacks]) widget().attempt(() => callback(event()));
    },
  };
}

/** Returns a function that defers `action`. Calls made before it has run share that one run. */
export function coalesced(action: () => void): () => void {
  let scheduled = false;
  return () => {
    if (scheduled) return;
    scheduled = true;
    host.defer(() => {
      scheduled = false;
      action();
    });
  };
}
