import type { AnyPolicy, Interval, Policy } from "@sojourn/core";
import {
  checkChoice,
  checkOptions,
  monitor,
  quote,
  reject,
  type Report,
} from "@sojourn/core/internal";
import { type Attributes, figureBundle, type FigureSpec } from "../protocol/mime";
import { platform, type SaveOptions } from "../platform";
import { printed, type PrintOptions } from "./print";
import { authored, COLOURS, DASHES, LIGHT, merged, plain, TEMPLATE, type LineStyle } from "./style";
import { typeset } from "./tex";

export type { Attributes, FigureSpec };

/** A line or a set of points. */
export interface Series<Named extends AnyPolicy = Policy> {
  name: string;
  x: readonly number[];
  /** The values, or a function that gives them. */
  y: readonly number[] | ((x: number) => number);
  /** Draws the series in this discipline's colour and dash. */
  discipline?: Named;
  /** "line" by default. */
  style?: "line" | "dashed" | "points";
  /** Half the length of each point's error bar. */
  error?: readonly number[];
}

export interface PlotOptions {
  title?: string;
}

/** A Plotly figure, which a notebook displays. Its methods return changed copies. */
export class Figure implements FigureSpec {
  readonly data: Attributes[];
  readonly layout: Attributes;
  /** The figure in words, for where it cannot be drawn. */
  readonly description: string;

  /**
   * @param input - Plotly's `data`, a list of traces, and its `layout`, which may be left out.
   * @param description - The figure in words. By default, a count of its traces.
   * @throws InputError if `data` is not a list.
   */
  constructor(
    { data, layout = {} }: { data: readonly object[]; layout?: object },
    description?: string,
  ) {
    if (!Array.isArray(data)) reject("data", `is ${quote(data)}. Give a list of Plotly traces.`);
    // A deep copy through JSON, in which typed arrays become lists and dates become text.
    const copy = JSON.parse(
      JSON.stringify({ data, layout }, (_, value) =>
        ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value,
      ),
    );
    const own = copy.layout.typeset ? typeset(copy) : copy;
    this.data = own.data;
    this.layout = { height: 400, template: TEMPLATE, ...own.layout };
    this.description =
      description ?? `A figure with ${data.length} trace${data.length === 1 ? "" : "s"}`;
  }

  /**
   * Returns a copy with another line or set of points.
   * @param series - Its `name`, `x` and `y`. `style` is "line" by default.
   * @throws InputError if `series` is invalid, as when `x` and `y` differ in length.
   */
  withSeries(series: Series<AnyPolicy>): Figure {
    const figure = {
      data: [...this.data, traceOf(series, { color: LIGHT.ink })],
      layout: this.layout,
    };
    return new Figure(figure, `${this.description}\nAlso drawn: ${series.name}`);
  }

  /**
   * Returns a copy with a changed layout.
   * @param patch - Plotly layout attributes. Nested objects are merged into the current ones.
   */
  withLayout(patch: Attributes): Figure {
    return new Figure({ data: this.data, layout: merged(this.layout, patch) }, this.description);
  }

  /**
   * Returns a copy with the `$…$` in its titles and labels typeset, also in those added later.
   * Names that come from a model or a file stay text.
   * @throws InputError if a formula cannot be typeset.
   */
  withTex(): Figure {
    return this.withLayout({ typeset: {} });
  }

  /**
   * Returns a copy for a journal: one column wide, with no title, and readable in greyscale.
   * @param options - By default `width` is "3.5in", `height` follows it, and `colour` is false.
   * @throws InputError if an option is unknown, or a size is invalid.
   */
  forPrint(options: PrintOptions = {}): Figure {
    const figure = new Figure(printed(this, options), this.description);
    // The warnings were under the title, which the print style removes.
    for (const warning of this.warnings) {
      monitor.warn(`The printed figure does not show this. ${warning}`);
    }
    return figure;
  }

  /** The warnings about the plotted numbers. */
  get warnings(): string[] {
    return [...new Set(this.description.match(/(?<=^Warning: ).*/gm))];
  }

  /**
   * Writes the figure to a file. Plotly draws it, in a headless Chromium, Chrome or Edge.
   * @param path - A name that ends in .svg, .pdf or .png. Missing folders are created.
   * @param options - `width` and `height` are the figure's own by default, and `dpi` is 300.
   * @throws InputError if `path`, an option or a trace type is invalid; NoBrowser if none starts.
   * @example await plotSweep(sweep(model)).forPrint().save("sweep.pdf", { width: "85mm" });
   */
  save(path: string, options: SaveOptions = {}): Promise<void> {
    return platform.saveFigure(this, path, options);
  }

  toJSON(): FigureSpec {
    return { data: this.data, layout: this.layout };
  }
}

Object.defineProperty(Figure.prototype, Symbol.for("Jupyter.display"), {
  value(this: Figure) {
    return { ...figureBundle(this.toJSON()), "text/plain": this.description };
  },
});

/** `own` is the style of a series that has no discipline, or, if it has a dash, of any. */
export function traceOf(series: Series<AnyPolicy>, own?: LineStyle): Attributes {
  checkOptions(series, ["name", "x", "y", "discipline", "style", "error"]);
  const { name, x, y, error } = series;
  const discipline = own?.dash ? undefined : series.discipline;
  const style = checkChoice("style", series.style ?? "line", ["line", "dashed", "points"]);
  if (!Array.isArray(x) || (typeof y !== "function" && y?.length !== x.length)) {
    reject(
      "y",
      `does not match x in ${quote(name)}. Give two lists of one length, or a function for y.`,
    );
  }
  const color = discipline ? COLOURS[discipline] : own?.color;
  const dash = style === "dashed" ? "6px,5px" : discipline ? DASHES[discipline] : own?.dash;
  return {
    type: "scatter",
    name: authored(String(name)),
    x,
    y: typeof y === "function" ? x.map((value) => y(value)) : y,
    ...(style === "points"
      ? {
          mode: "markers",
          marker: { color, size: error ? 6 : 8, symbol: "circle-open", line: { width: 1.6 } },
        }
      : { mode: "lines", line: { color, width: 2.2, dash } }),
    ...(error && { error_y: { type: "data", array: error, color, thickness: 1.3, width: 3 } }),
  };
}

/** A trace's error bars. An interval with a warning gets none. */
export function errorBars(
  values: readonly number[],
  intervals: readonly (Interval | null)[],
  color: string,
): Attributes {
  // Plotly would read null as a bar of no length.
  const lengths = (end: "low" | "high"): (number | string)[] =>
    intervals.map((interval, k) =>
      interval && !interval.warning ? Math.abs(interval[end] - values[k]) : "none",
    );
  const [array, arrayminus] = [lengths("high"), lengths("low")];
  return {
    error_y: { type: "data", symmetric: false, array, arrayminus, color, thickness: 1.3, width: 3 },
  };
}

type Caveats = Omit<Report, "tables">;

/** The layout for a title, with up to two assumptions or warnings beneath it. */
export function heading(
  title: string | undefined,
  { warnings = [], notes = [] }: Caveats = {},
  legend = true,
): Attributes {
  const caveats = [
    ...(notes.some((note) => note.includes("two moments"))
      ? ["Assumes gamma distributions where only two moments are given."]
      : notes.slice(0, 1)),
    ...warnings,
  ];
  const subtitle = caveats
    .map((text) => plain(text.split(/(?<=[a-z\d)]\.) (?=[A-Z])/)[0].slice(0, 130)))
    .slice(0, 2);
  const lines = title === undefined ? [] : [authored(title)];
  const top = 14 + 26 * lines.length + 18 * subtitle.length + (legend ? 28 : 0);
  const small = subtitle.map(
    (text) => `<span style="font-size:12px;color:${LIGHT.muted}">${text}</span>`,
  );
  return {
    title: {
      text: [...lines, ...small].join("<br>"),
      pad: { t: lines.length + small.length > 1 ? 24 : 12 },
    },
    margin: { t: top },
    showlegend: legend,
  };
}

/** A figure's text description: its title, `lines`, warnings and assumptions. */
export function describe(
  title: string | undefined,
  lines: readonly string[],
  { warnings = [], notes = [] }: Caveats = {},
): string {
  return [
    ...(title ? [title] : []),
    ...lines,
    ...warnings.map((text) => `Warning: ${text}`),
    ...notes,
  ].join("\n");
}

/** A figure's traces, its layout without the heading, and the lines that describe it. */
export interface FigureParts extends FigureSpec {
  words: readonly string[];
}

/** A figure whose heading and description both give its `title` and `caveats`. */
export function titledFigure(
  title: string | undefined,
  { data, layout, words }: FigureParts,
  caveats?: Caveats,
  legend?: boolean,
): Figure {
  const headed = { ...heading(title, caveats, legend), ...layout };
  return new Figure({ data, layout: headed }, describe(title, words, caveats));
}

export function axisTitled(text: string, more: Attributes = {}): Attributes {
  return { title: { text: authored(text) }, ...more };
}

export interface SeriesPlotOptions extends PlotOptions {
  xLabel?: string;
  yLabel?: string;
  /** A logarithmic vertical axis. False by default. */
  log?: boolean;
}

/**
 * Plots any lines and points, in the style of the other figures.
 * @param series - The lines or sets of points, each with a `name`, `x` and `y`.
 * @param options - By default `xLabel` is "x", `yLabel` "y" and `log` false, with no `title`.
 * @throws InputError if a series is invalid, or an option is unknown.
 * @example plotSeries([{ name: "Square", x: [0, 1, 2], y: (x) => x * x }]);
 */
export function plotSeries(
  series: readonly Series<AnyPolicy>[],
  options: SeriesPlotOptions = {},
): Figure {
  checkOptions(options, ["title", "xLabel", "yLabel", "log"]);
  const { title, xLabel = "x", yLabel = "y", log } = options;
  const data = series.map((one) => traceOf(one));
  const sizes = data.flatMap(({ y }) => y as number[]).filter((y) => y > 0 && y < Infinity);
  const span =
    sizes.reduce((a, b) => Math.max(a, b), 0) / sizes.reduce((a, b) => Math.min(a, b), Infinity);
  const logAxis = span > 1e4 ? { type: "log", exponentformat: "power" } : LOG_AXIS;
  const layout = { xaxis: axisTitled(xLabel), yaxis: axisTitled(yLabel, log ? logAxis : {}) };
  const words = [`${yLabel} against ${xLabel}: ${series.map(({ name }) => name).join(", ")}`];
  return titledFigure(title, { data, layout, words });
}

export const LOG_AXIS = { type: "log", dtick: "D2", minorloglabels: "complete", tickformat: "~g" };
