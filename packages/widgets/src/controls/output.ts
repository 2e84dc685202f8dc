import { bundleOf, partsOf } from "../display/display";
import { describeError } from "../display/errors";
import { host } from "../host";
import {
  appendOutput,
  type CellOutput,
  OUTPUT,
  PLOTLY_MIME,
  type Snapshot,
} from "../protocol/mime";
import { coalesced, createControl } from "./control";
import type { AnyWidget } from "./types";

/** An area that shows what a cell would: printed text, tables, figures and errors. */
export interface Output extends AnyWidget {
  /**
   * Replaces the area's contents.
   * @param values - What to show. With none, the area is cleared.
   */
  show(...values: unknown[]): void;
  /**
   * Appends all that a function prints, displays or throws.
   * @param action - The function, which is run at once and may be async.
   */
  capture(action: () => unknown): void;
}

/** An `Output` that `interact` can also append to. */
export interface OutputArea extends Output {
  add(output: CellOutput): void;
}

export const asOutputs = (value: unknown): CellOutput[] =>
  partsOf(value).map((part) => ({
    output_type: "display_data",
    data: bundleOf(part),
    metadata: {},
  }));

export const errorOutput = (error: unknown): CellOutput => ({
  output_type: "error",
  ...describeError(error),
});

function snapshotOf(outputs: readonly CellOutput[]): Snapshot {
  const of = (type: string): unknown[] =>
    outputs.flatMap((output) => ("data" in output ? (output.data[type] ?? []) : []));
  const text = outputs.map((output) =>
    "data" in output
      ? output.data["text/plain"]
      : "text" in output
        ? output.text
        : `${output.ename}: ${output.evalue}`,
  );
  return {
    caption: "",
    text: text.join("\n"),
    html: of("text/html").join(""),
    figure: of(PLOTLY_MIME)[0] as Snapshot["figure"],
  };
}

export function outputArea(): OutputArea {
  let outputs: CellOutput[] = [];
  const widget = createControl<{ outputs: CellOutput[] }>("Output", { outputs: [] }, undefined, {
    module: OUTPUT,
    snapshot: () => snapshotOf(outputs),
  });
  // Each update sends the whole list, so additions are batched into one.
  const changed = coalesced(() => widget.set({ outputs: [...outputs] }));
  const add = (output: CellOutput): void => {
    appendOutput(outputs, output);
    changed();
  };
  return Object.assign(widget, {
    add,
    show(...values: unknown[]) {
      outputs = values.flatMap(asOutputs);
      changed();
    },
    capture(action: () => unknown) {
      const fail = (error: unknown): void => add(errorOutput(error));
      try {
        const result = host.capture(add, () => host.guard(action));
        if (result instanceof Promise) result.catch(fail);
      } catch (error) {
        fail(error);
      }
    },
  });
}

/** An empty output area. Fill it with `show` or `capture`. */
export function output(): Output {
  return outputArea();
}
