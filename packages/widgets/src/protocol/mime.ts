import type { AnyModel } from "@sojourn/core";

export const PLOTLY_MIME = "application/vnd.plotly.v1+json";
/** Marks a figure as ours to draw, so that Plotly's own type can be left to plotly.py's extension. */
export const FIGURE_MIME = "application/vnd.sojourn.figure+json";
export const WIDGET_MIME = "application/vnd.jupyter.widget-view+json";
/** Outranks the widget's own type, so that a picture can stand in while there is no live widget. */
export const LIVE_MIME = "application/vnd.sojourn.live+json";

/** Carries a widget's snapshot to our extension, inside a standard output widget. */
export const SNAPSHOT_MIME = "application/vnd.sojourn.snapshot+json";

/** The key in an output's metadata that says it is a progress bar, or what is left of one. */
export const PROGRESS_MARK = "sojourn-progress";

/** Some front ends ask a CDN for a widget's module. npm refuses a name that starts with "_", so nobody can answer. */
export const MODULE = { name: "_sojourn", version: "1.0.0" };
/** Its name in the widget state that earlier releases saved in notebooks. */
export const EARLIER_MODULE = { ...MODULE, name: "sojourn" };
export const OUTPUT = { name: "@jupyter-widgets/output", version: "1.0.0" };
/** The module of the standard ipywidgets controls. */
export const CONTROLS = { name: "@jupyter-widgets/controls", version: "2.0.0" };

export type MimeBundle = Record<string, unknown>;

/** Attributes of a Plotly trace or layout. */
export type Attributes = { [attribute: string]: unknown };

/** A Plotly figure as JSON. */
export interface FigureSpec {
  data: Attributes[];
  layout: Attributes;
}

/** The width in pixels of the image of a figure that sets no width. */
export const PICTURE_WIDTH = 820;

/** A typeset formula. Its sizes are in thousandths of an em. */
export interface Formula {
  tex: string;
  svg: string;
  width: number;
  ascent: number;
  descent: number;
}

/** What `layout.typeset` holds: the words and formulas of each label that has TeX. */
export type Typeset = Record<string, (string | Formula)[]>;

const CARTESIAN =
  /^(bar|box|contour|heatmap|histogram(2d(contour)?)?|image|pie|scatter(ternary)?|violin)$/;

/** The types of a figure's traces that our bundle of Plotly cannot draw. */
export const foreignTraces = ({ data }: Pick<FigureSpec, "data">): string[] =>
  data.map(({ type = "scatter" }) => String(type)).filter((type) => !CARTESIAN.test(type));

export const figureBundle = (figure: FigureSpec): MimeBundle => ({
  [FIGURE_MIME]: { version: 1 },
  [PLOTLY_MIME]: figure,
});

/** One output of a cell, as notebooks store it. */
export type CellOutput =
  | { output_type: "stream"; name: string; text: string }
  | { output_type: "display_data"; data: MimeBundle; metadata: object }
  | { output_type: "execute_result"; data: MimeBundle; metadata: object; execution_count: number }
  | { output_type: "error"; ename: string; evalue: string; traceback: string[] };

/** What is stored under LIVE_MIME. Saved notebooks hold it, so fields may only be added. */
export interface LiveData {
  version: 1;
  /** The values of the controls, as text. */
  caption: string;
  /** Set for an explorer, so that an exported page can run it again. */
  explorer?: {
    model: AnyModel;
    tab: string;
    measure: string;
    /** Its other options. */
    options?: object;
    scenario?: AnyModel;
    /** The rest of its document: how its order file is read, and its roster. */
    setting?: object;
    /** Whether the user has changed it. Missing in notebooks of the first release. */
    edited?: boolean;
  };
}

/** How a page starts an explorer. */
export type PageExplorer = NonNullable<LiveData["explorer"]> & {
  /** An order file to fetch and begin with. */
  orders?: { name: string; url: string };
  /** The browser storage key for the user's edits. By default, made from the page's path. */
  home?: string;
  /** Whether its address may carry a model, as on a site. */
  linkable?: boolean;
};

/** A widget's current appearance, as saved in a notebook. */
export interface Snapshot extends Omit<LiveData, "version"> {
  text?: string;
  html?: string;
  figure?: FigureSpec;
}

/** The output that shows the widget `modelId`, or its snapshot if the widget is not live. */
export function liveBundle(
  modelId: string,
  { caption, explorer, text, html, figure }: Snapshot,
): MimeBundle {
  return {
    [LIVE_MIME]: { version: 1, caption, ...(explorer && { explorer }) },
    [WIDGET_MIME]: { model_id: modelId, version_major: 2, version_minor: 0 },
    ...(figure ? { [PLOTLY_MIME]: figure } : html ? { "text/html": html } : {}),
    "text/plain": [caption, text].filter(Boolean).join("\n") || "A widget",
  };
}

/** Adds an output to a list, joining it to the last where both are the same stream. */
export function appendOutput(outputs: CellOutput[], output: CellOutput): void {
  const last = outputs.at(-1);
  if (
    output.output_type === "stream" &&
    last?.output_type === "stream" &&
    last.name === output.name
  ) {
    outputs[outputs.length - 1] = { ...last, text: last.text + output.text };
  } else {
    outputs.push(output);
  }
}
