import { describeError } from "../display/errors";
import { escapeHtml, NO_MATHS } from "../display/html";
import {
  CONTROLS,
  liveBundle,
  type MimeBundle,
  OUTPUT,
  PLOTLY_MIME,
  type Snapshot,
  SNAPSHOT_MIME,
} from "../protocol/mime";
import type { Json } from "../protocol/json";
import { after } from "../timer";

/** One of the internal widgets that make up a frame. */
export interface Part {
  readonly id: string;
  readonly reference: string;
  set(changes: Json): void;
  close(): void;
}

export interface Frame {
  bundle(): MimeBundle;
  /** Shows `error` beneath the widget. Without an argument, clears the last error. */
  showError(error?: unknown): void;
  /** Schedules a new snapshot, after the widget has changed. */
  touch(): void;
  close(): void;
}

/** How long a widget must stay unchanged before its snapshot in the notebook is updated. */
const DEBOUNCE_MS = 300;

/** Our extension's style sheet hides this, so it shows exactly where the extension is missing. */
const WITHOUT_EXTENSION =
  '<div class="sojourn-missing"><style>.sojourn-frame .jupyter-widgets-error-widget { display: none }</style>' +
  "Part of this widget needs Sojourn's JupyterLab extension, so a picture stands in for it. In JupyterLab or Notebook, " +
  "run <code>sojourn install</code>, restart Jupyter and reload the page. VS Code and other editors cannot load the extension: " +
  "use <code>sojourn lab</code> or <code>sojourn explore</code> there.</div>";

export interface Framed {
  readonly reference: string;
  snapshot(): Snapshot;
  /** Whether it is or holds a widget of our own module. */
  needsExtension(): boolean;
}

/** An output that our extension saves and does not show. Other front ends show its picture, if it has one. */
function snapshotOutputs(widget: Framed): Json[] {
  const { figure, ...rest } = widget.snapshot();
  const picture = {
    ...(figure && { [PLOTLY_MIME]: figure }),
    "text/plain": [rest.caption, rest.text].filter(Boolean).join("\n"),
  };
  const data = widget.needsExtension()
    ? { [SNAPSHOT_MIME]: rest, ...picture }
    : { [SNAPSHOT_MIME]: { ...rest, figure }, "text/plain": "" };
  return [{ output_type: "display_data", data, metadata: {} }];
}

/**
 * Wraps a displayed widget in a box of standard widgets, with a place for its callbacks' errors and
 * a snapshot. The extension saves the snapshot in the notebook, to show when there is no kernel.
 */
export function createFrame(
  widget: Framed,
  createPart: (name: string, module: typeof CONTROLS, state: Json) => Part,
): Frame {
  let alert = "";
  const messageState = (): Json => ({
    value: (widget.needsExtension() ? WITHOUT_EXTENSION : "") + alert,
  });
  const message = createPart("HTML", CONTROLS, messageState());
  const snapshot = createPart("Output", OUTPUT, {
    outputs: snapshotOutputs(widget),
    _dom_classes: ["sojourn-snapshot"],
  });
  const children = [widget, snapshot, message].map(({ reference }) => reference);
  const box = createPart("VBox", CONTROLS, { children, _dom_classes: ["sojourn-frame"] });
  let timer: ReturnType<typeof after> | undefined;
  return {
    bundle: () => liveBundle(box.id, widget.snapshot()),
    showError(error) {
      if (error === undefined && !alert) return;
      const { ename, evalue } =
        error === undefined ? { ename: "", evalue: "" } : describeError(error);
      const text = escapeHtml(`${ename}: ${evalue}`);
      alert = ename && `<div class="sojourn-error ${NO_MATHS}" role="alert">${text}</div>`;
      message.set(messageState());
    },
    touch() {
      clearTimeout(timer);
      timer = after(DEBOUNCE_MS, () => {
        snapshot.set({ outputs: snapshotOutputs(widget) });
        message.set(messageState());
      });
    },
    close() {
      clearTimeout(timer);
      for (const part of [box, message, snapshot]) part.close();
    },
  };
}
