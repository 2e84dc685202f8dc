import { checkOptions, monitor, quote } from "@sojourn/core/internal";
import type { Attributes, FigureSpec } from "../protocol/mime";
import { pixelsOf } from "./length";
import type { Length } from "../platform";
import { LIGHT, merged, TEMPLATE } from "./style";

export interface PrintOptions {
  /** One column of a journal, "3.5in", by default. The type is 8 points at any width. */
  width?: Length;
  /** By default, three quarters of the width, and room for the legend. */
  height?: Length;
  /** Keep the colours. False by default. Dashes and markers tell the curves apart either way. */
  colour?: boolean;
}

/** Font sizes in pixels: about 8 and 9 points. */
const [SMALL, LARGE] = [11, 12];
const DASHES = [
  "solid",
  "7px,3px",
  "2px,2px",
  "7px,2px,2px,2px",
  "12px,3px",
  "2px,5px",
  "12px,2px,2px,2px,2px,2px",
  "5px,7px",
];
const SYMBOLS = ["circle", "square", "triangle-up", "diamond", "triangle-down", "star"];

const grey = (lightness: number): string => `rgb(${Array(3).fill(Math.round(255 * lightness))})`;
/** The k-th of `count` greys for areas, as far apart as they can be. */
const tone = (k: number, count: number): string =>
  grey(count > 1 ? 0.88 - (0.6 * k) / (count - 1) : 0.65);

const partOf = (trace: Attributes, key: string): Attributes => (trace[key] ?? {}) as Attributes;
const distinct = <T>(items: T[]): T[] => [...new Set(items)];
const isNeutral = (colour: unknown): boolean => colour === LIGHT.ink || colour === LIGHT.muted;
const isScatter = ({ type = "scatter" }: Attributes): boolean => type === "scatter";
const hasLine = (trace: Attributes): boolean =>
  isScatter(trace) && String(trace.mode ?? "lines").includes("lines");
const isOpen = (trace: Attributes): boolean => /-open/.test(String(partOf(trace, "marker").symbol));
const hasArea = (trace: Attributes): boolean =>
  !trace.z && (!isScatter(trace) || (String(trace.mode).includes("markers") && !isOpen(trace)));

function greyScale(scale: unknown): unknown {
  if (!Array.isArray(scale)) return [0, 1].map((end) => [end, tone(end, 2)]);
  const colours = distinct(scale.map(([, colour]) => colour));
  // A scale that jumps at its middle separates two winners, so its halves need distinct greys.
  const parted = colours.length === 4 && scale.length === 4 && scale[1][0] === scale[2][0];
  return scale.map(([at, colour], k) => [
    at,
    parted ? grey([0.99, 0.82, 0.5, 0.2][k]) : tone(colours.indexOf(colour), colours.length),
  ]);
}

/** Gives each trace a cue that is not its colour: a dash, a marker's shape, or a tone of grey. */
function printTraces(data: readonly Attributes[], keepColour: boolean): Attributes[] {
  // Plotly colours a trace that has no colour by its index, so the index serves as the key.
  const colours = data.map(
    (trace, k) => partOf(trace, hasLine(trace) ? "line" : "marker").color ?? k,
  );
  const among = (test: (trace: Attributes) => boolean): unknown[] =>
    distinct(colours.filter((colour, k) => test(data[k]) && !isNeutral(colour)).flat());
  const areas = among(hasArea);
  const open = among(isOpen);
  const dashes = new Set<unknown>();
  return data.map((trace, k) => {
    const [line, marker] = [partOf(trace, "line"), partOf(trace, "marker")];
    const patch: Record<string, Attributes> = { line: {}, marker: {} };
    if (hasLine(trace)) {
      const own = line.dash ?? "solid";
      const taken = dashes.has(own) && trace.showlegend !== false;
      if (taken && DASHES.every((one) => dashes.has(one))) {
        monitor.warn(
          `The line ${quote(trace.name)} looks like another in print. Draw ${DASHES.length} at most.`,
        );
      }
      const dash = (taken && DASHES.find((one) => !dashes.has(one))) || own;
      if (trace.showlegend !== false) dashes.add(dash);
      patch.line = { dash, width: Math.min(1.4, Number(line.width ?? 2)) };
    }
    if (isOpen(trace)) {
      const symbol = `${SYMBOLS[Math.max(0, open.indexOf(colours[k])) % SYMBOLS.length]}-open`;
      patch.marker = { symbol, size: 5, line: { width: 1 } };
    } else if (typeof marker.size === "number") {
      patch.marker = { size: 0.7 * marker.size };
    }
    if (trace.colorbar) {
      patch.colorbar = { thickness: 9, xpad: 4, ypad: 0, title: { font: { size: SMALL } } };
    }
    if (trace.error_y) patch.error_y = { thickness: 0.8, width: 2 };
    if (keepColour) return merged(trace, patch);

    const toneOf = (colour: unknown): unknown =>
      isNeutral(colour) ? colour : tone(areas.indexOf(colour), areas.length);
    const fill = Array.isArray(colours[k]) ? colours[k].map(toneOf) : toneOf(colours[k]);
    return merged(merged(trace, patch), {
      ...(isScatter(trace) && { line: { color: line.color === LIGHT.muted ? "#666" : "#000" } }),
      ...(trace.z
        ? { colorscale: greyScale(trace.colorscale) }
        : {
            marker: hasArea(trace)
              ? { color: fill, pattern: null, line: { color: "#000", width: 0.5 } }
              : { color: "#000" },
          }),
      ...(trace.fill ? { fillcolor: grey(0.85) } : {}),
      ...(trace.error_y ? { error_y: { color: "#000" } } : {}),
    });
  });
}

/** Restyles a figure for a journal: no title, small type, and no meaning carried by colour only. */
export function printed({ data, layout }: FigureSpec, options: PrintOptions): FigureSpec {
  checkOptions(options, ["width", "height", "colour"]);
  const width = pixelsOf("width", options.width ?? "3.5in");
  const keys = data.filter(({ showlegend, name }) => name && showlegend !== false).length;
  const legend = 24 + 16 * Math.max(0, Math.min(keys, 8) - 4);
  const height = pixelsOf(
    "height",
    options.height ?? Math.round((partOf(layout, "yaxis").scaleanchor ? 1 : 0.75) * width) + legend,
  );
  const axis = {
    automargin: true,
    ticklen: 3,
    gridcolor: grey(0.92),
    linecolor: "#000",
    tickcolor: "#000",
    title: { standoff: 5, font: { size: LARGE } },
  };
  const template = merged(TEMPLATE, {
    layout: {
      font: {
        family: "Helvetica, Arial, 'Liberation Sans', sans-serif",
        size: SMALL,
        color: "#000",
      },
      paper_bgcolor: "#fff",
      plot_bgcolor: "#fff",
      legend: { font: { size: SMALL }, tracegroupgap: 0 },
      xaxis: axis,
      yaxis: axis,
    },
  });
  const shapes = (layout.shapes as Attributes[] | undefined)?.map((shape) =>
    options.colour || !shape.fillcolor ? shape : { ...shape, fillcolor: "#000" },
  );
  const axes = Object.entries(layout)
    .filter(([key, own]) => /^[xy]axis/.test(key) && (own as Attributes).tickfont)
    .map(([key]) => [key, { tickfont: { size: SMALL } }]);
  const margin = {
    l: 40,
    r: Math.max(10, 0.7 * Number(partOf(layout, "margin").r ?? 0)),
    t: 8,
    b: 36,
  };
  return {
    data: printTraces(data, options.colour ?? false),
    layout: {
      ...merged(layout, Object.fromEntries(axes)),
      ...{ title: { text: "" }, width, height, margin, template, shapes },
    },
  };
}
