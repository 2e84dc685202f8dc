import { Figure, type FigureSpec } from "../figures/figure";
import { MODULE } from "../protocol/mime";
import { listeners, createControl } from "./control";
import type { Live } from "./types";

/** The point of a figure that was clicked. */
export interface FigureClick {
  x: number;
  y: number;
  /** The index of its trace. */
  trace: number;
  /** Its index in the trace; row and column on a map. */
  index: number | [number, number];
}

export interface FigureWidget extends Live<{ figure: Figure }> {
  /**
   * Listens for clicks on data points, and returns a function that stops listening.
   * @param callback - Called with the point clicked.
   */
  onClick(callback: (click: FigureClick) => unknown): () => void;
}

/**
 * A figure that is redrawn in place when `figure` is set, and keeps the user's zoom.
 * @param figure - The first figure to show, empty by default.
 * @throws InputError if `figure.data` is not a list.
 */
export function figureWidget(figure: FigureSpec = new Figure({ data: [] })): FigureWidget {
  const clicks = listeners<FigureClick>(() => widget);
  const widget = createControl("Figure", { figure: figure as Figure }, undefined, {
    module: MODULE,
    check: (props) => ({
      figure: props.figure instanceof Figure ? props.figure : new Figure(props.figure),
    }),
    toState: (props) => ({ data: props.figure.data, plot_layout: props.figure.layout }),
    onCustom: ({ click }) => click && clicks.emit(() => click as FigureClick),
    snapshot: (props) => ({
      caption: "",
      text: props.figure.description,
      figure: props.figure.toJSON(),
    }),
  });
  return Object.assign(widget, { onClick: clicks.add });
}
