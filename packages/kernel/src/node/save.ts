import {
  type FigureSpec,
  foreignTraces,
  PICTURE_WIDTH,
  pixelsOf,
  type SaveOptions,
} from "@sojourn/widgets/internal";
import { checkNumber, checkOptions, quote, reject } from "@sojourn/core/internal";
import { mkdir } from "node:fs/promises";
import { dirname, extname } from "node:path";
import type { Page } from "playwright-core";
import writeFileAtomic from "write-file-atomic";
import { onHeadlessPage } from "./headless-page";

/** A global of the headless page, defined in frontend/pictures.ts. */
declare const pictureOf: (figure: FigureSpec, format: string, scale: number) => Promise<string>;

/** The most pixels that a browser's canvas is sure to hold. */
const MOST_PIXELS = 2 ** 27;

async function pdfOf(page: Page, svg: string, width: number, height: number): Promise<Buffer> {
  const sheet = await page
    .context()
    .browser()!
    .newPage({ offline: true, javaScriptEnabled: false });
  const style = `@page { size: ${width}px ${height}px; margin: 0 } svg.main-svg { position: fixed; top: 0; left: 0 }`;
  await sheet.setContent(`<!doctype html><title>Figure</title><style>${style}</style>${svg}`);
  return sheet.pdf({ preferCSSPageSize: true, printBackground: true }).finally(() => sheet.close());
}

export async function saveFigure(
  { data, layout }: FigureSpec,
  path: string,
  options: SaveOptions,
): Promise<void> {
  checkOptions(options, ["width", "height", "dpi"]);
  const format = typeof path === "string" ? extname(path).slice(1).toLowerCase() : "";
  if (!["svg", "pdf", "png"].includes(format)) {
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

  const figure = { data, layout: { ...layout, width, height } };
  const contents = await onHeadlessPage(async (page) => {
    const url = await page.evaluate(
      ([json, kind, scale]) => pictureOf(JSON.parse(json), kind, scale),
      [JSON.stringify(figure), format === "png" ? "png" : "svg", dpi / 96] as const,
    );
    const encoded = url.slice(url.indexOf(",") + 1);
    if (format === "png") return Buffer.from(encoded, "base64");
    const svg = decodeURIComponent(encoded);
    return format === "svg" ? svg : pdfOf(page, svg, width, height);
  });
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFileAtomic(path, contents);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    reject("path", `is ${quote(path)}, which cannot be written (${code}). Choose another.`);
  }
}
