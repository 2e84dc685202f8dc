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
  /** Calls back on each click on a point. Gives a function that stops it. */
  onClick(callback: (click: FigureClick) => unknown): () => void;
}

/** A figure that is redrawn in place when `figure` is set, and keeps the user's zoom. */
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
