import { checkNumber, checkOptions, quote, reject } from "@sojourn/core/internal";
import type { SaveOptions } from "../platform";
import { type FigureSpec, foreignTraces, PICTURE_WIDTH } from "../protocol/mime";
import { pixelsOf } from "./length";

/** A figure at the size at which it is to be saved. */
export interface FigureFile {
  figure: FigureSpec;
  path: string;
  format: string;
  /** A PNG's pixels for each of the figure's. */
  scale: number;
}

/** The most pixels that a browser's canvas is sure to hold. */
const MOST_PIXELS = 2 ** 27;

export function checkFigureFile(
  { data, layout }: FigureSpec,
  path: string,
  options: SaveOptions,
): FigureFile {
  checkOptions(options, ["width", "height", "dpi"]);
  const format = typeof path === "string" ? /\.(\w+)$/.exec(path)?.[1].toLowerCase() : "";
  if (!["svg", "pdf", "png"].includes(format!)) {
    reject("path", `is ${quote(path)}. Give a name that ends in .svg, .pdf or .png.`);
  }
  const [foreign] = foreignTraces({ data });
  if (foreign) {
    reject("type", `is ${quote(foreign)} in a trace. Use one of Plotly's cartesian bundle.`);
  }
  const width = pixelsOf("width", options.width ?? Number(layout.width ?? PICTURE_WIDTH));
  const height = pixelsOf("height", options.height ?? Number(layout.height));
  const most = Math.floor(
    96 * Math.min(Math.sqrt(MOST_PIXELS / (width * height)), 16_000 / Math.max(width, height)),
  );
  const dpi = options.dpi ?? Math.min(300, most);
  checkNumber("dpi", dpi, `24 to ${most} at this size`, (x) => x >= 24 && x <= most);

  return {
    figure: { data, layout: { ...layout, width, height } },
    path,
    format: format!,
    scale: dpi / 96,
  };
}
