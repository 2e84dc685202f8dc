import type { AnyPolicy } from "@sojourn/core";
import { isJson } from "../protocol/json";
import type { Attributes } from "../protocol/mime";

/** The neutral colours of a figure. A dark page swaps each for its counterpart. */
export const LIGHT = { ink: "#1f2429", muted: "#5f6b76", grid: "#e6e9ec", paper: "#fffffe" };
export const DARK = { ink: "#e8eaed", muted: "#a3adb7", grid: "#33383d", paper: "#111111" };

/** Okabe and Ito's colours, which stay apart under every common colour blindness. */
export const COLOURS: Record<AnyPolicy, string> = {
  exhaustive: "#0072b2",
  "locally-gated": "#e69f00",
  "globally-gated": "#009e73",
  mixed: "#cc79a7",
  "k-limited": "#56b4e9",
  decrementing: "#8c6d31",
  bernoulli: "#6a51a3",
  "binomial-gated": "#a3a500",
  "time-limited": "#b2182b",
};

export const channelsOf = (hex: string): number[] =>
  [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

/** A colour mixed with a light or a dark page's. Filled contours lie on top of each other, so it is opaque. */
export function pale(hex: string, dark = false): string {
  const page = dark ? 17 : 255;
  return `rgb(${channelsOf(hex).map((channel) => Math.round(page + 0.22 * (channel - page)))})`;
}

/** Each colour that depends on the page, as its light form and its dark one. */
export const BY_THEME = [
  ...(["ink", "muted", "grid", "paper"] as const).map((key) => [LIGHT[key], DARK[key]]),
  ...Object.values(COLOURS).map((colour) => [pale(colour), pale(colour, true)]),
];

/** For what is not a discipline, such as the traced batch or a second kind of bar. */
export const ACCENT = "#d55e00";
export const NEUTRAL = "#8494a3";

/** Dashes tell the disciplines apart in greyscale, and where curves overlap. */
export const DASHES: Record<AnyPolicy, string> = {
  exhaustive: "solid",
  "locally-gated": "9px,3px",
  "globally-gated": "3px,3px",
  mixed: "9px,3px,2px,3px",
  "k-limited": "14px,4px",
  decrementing: "14px,3px,2px,3px",
  bernoulli: "6px,5px",
  "binomial-gated": "9px,3px,2px,3px,2px,3px",
  "time-limited": "2px,5px",
};

export interface LineStyle {
  color: string;
  dash?: string;
}

const SERIES_COLOURS = [
  "#0072b2",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#6a51a3",
  "#8c6d31",
  "#b2182b",
];
const SERIES_DASHES = Object.values(DASHES);

/** The colour and the dash of series number k, of classes or of named rivals. */
export const seriesStyle = (k: number): LineStyle => ({
  color: SERIES_COLOURS[k % SERIES_COLOURS.length],
  dash: SERIES_DASHES[k % SERIES_DASHES.length],
});

/** Marks a trace that moves over the others, and may be redrawn without them. */
export const CURSOR = "sojourn-cursor";

const axis = {
  gridcolor: LIGHT.grid,
  linecolor: LIGHT.muted,
  tickcolor: LIGHT.muted,
  zeroline: false,
  showline: true,
  ticks: "outside",
  ticklen: 4,
  title: { standoff: 8, font: { size: 14 } },
  exponentformat: "power",
};

export const TEMPLATE = {
  layout: {
    font: {
      family: "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif",
      size: 13,
      color: LIGHT.ink,
    },
    paper_bgcolor: LIGHT.paper,
    plot_bgcolor: LIGHT.paper,
    colorway: [NEUTRAL, ACCENT, COLOURS["k-limited"], COLOURS.mixed, "#8c6d31", "#6a51a3"],
    title: {
      x: 0,
      xref: "paper",
      y: 1,
      yref: "container",
      yanchor: "top",
      pad: { t: 14 },
      font: { size: 15 },
      subtitle: { font: { size: 12, color: LIGHT.muted } },
    },
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", bgcolor: "rgba(0,0,0,0)" },
    hoverlabel: {
      bgcolor: LIGHT.paper,
      bordercolor: LIGHT.muted,
      font: { color: LIGHT.ink },
      namelength: -1,
    },
    modebar: { bgcolor: "rgba(0,0,0,0)", color: LIGHT.muted, activecolor: LIGHT.ink },
    margin: { l: 72, r: 24, t: 40, b: 52 },
    xaxis: axis,
    yaxis: axis,
  },
};

/** Escapes a user's text, since Plotly interprets tags and entities in every label. */
export function plain(text: string): string {
  return text.replace(/[&<>$%]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** A second entity for "$", so that `withTex` can tell an author's from one in the data. */
export const AUTHORS_DOLLAR = "&#x24;";

/** Like `plain`, for a title or a label that the figure's author gave. */
export const authored = (text: string): string => plain(text).replaceAll("&#36;", AUTHORS_DOLLAR);

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", x24: "$" };

/** A label's visible text, with entities decoded and, if `hasTags`, tags removed. */
export function unmarked(label: string, hasTags = true): string {
  return (
    hasTags ? label.replaceAll("<br>", " ").replace(/<\/?[a-z]+[^<>]*>/g, "") : label
  ).replace(
    /&(?:#(\d+)|#?(amp|lt|gt|x24));/g,
    (_, code, name) => ENTITIES[name] ?? String.fromCharCode(code),
  );
}

export function merged(base: Attributes, patch: Attributes): Attributes {
  const entries = Object.entries(patch).map(([key, value]) => {
    const old = base[key];
    return [key, isJson(old) && isJson(value) ? merged(old, value) : value];
  });
  return { ...base, ...Object.fromEntries(entries) };
}

/** At most `most` of `items`, evenly spaced from the first, so that their labels fit. */
export function thinned<T>(items: readonly T[], most: number): T[] {
  return items.filter((_, k) => k % Math.ceil(items.length / most) === 0);
}

/** A name cut to fit an axis. */
export function tickLabel(name: string, most = 16): string {
  const letters = [...name];
  return plain(letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : name);
}
