import { describeError } from "../display/errors";
import { escapeHtml, NO_MATHS } from "../display/html";
import { CONTROLS, liveBundle, type MimeBundle, MODULE, type Snapshot } from "../protocol/mime";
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
  '<p class="sojourn-missing">This Jupyter lacks the Sojourn extension. Run <code>sojourn install</code>, restart Jupyter and reload the page.</p>';

/**
 * Wraps a displayed widget in a box, with a place for its callbacks' errors and a snapshot. The
 * extension saves the snapshot in the notebook, to show when there is no kernel.
 */
export function createFrame(
  widget: { readonly reference: string; snapshot(): Snapshot },
  createPart: (name: string, module: typeof MODULE, state: Json) => Part,
): Frame {
  const message = createPart("HTML", CONTROLS, { value: WITHOUT_EXTENSION });
  const snapshotPart = createPart("Snapshot", MODULE, { snapshot: widget.snapshot() });
  const children = [widget, message, snapshotPart].map(({ reference }) => reference);
  const box = createPart("VBox", CONTROLS, { children });
  let timer: ReturnType<typeof after> | undefined;
  return {
    bundle: () => liveBundle(box.id, widget.snapshot()),
    showError(error) {
      if (error === undefined) return message.set({ value: WITHOUT_EXTENSION });
      const { ename, evalue } = describeError(error);
      const alert = `<div class="sojourn-error ${NO_MATHS}" role="alert">${escapeHtml(`${ename}: ${evalue}`)}</div>`;
      message.set({ value: WITHOUT_EXTENSION + alert });
    },
    touch() {
      clearTimeout(timer);
      timer = after(DEBOUNCE_MS, () => snapshotPart.set({ snapshot: widget.snapshot() }));
    },
    close() {
      clearTimeout(timer);
      for (const part of [box, message, snapshotPart]) part.close();
    },
  };
}
