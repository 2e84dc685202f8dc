import { type FigureSpec, checkFigureFile, type SaveOptions } from "@sojourn/widgets/internal";
import { quote, reject } from "@sojourn/core/internal";
import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import type { Page } from "playwright-core";
import writeFileAtomic from "write-file-atomic";
import { onHeadlessPage } from "./headless-page";

/** A global of the headless page, defined in frontend/pictures.ts. */
declare const pictureOf: (figure: FigureSpec, format: string, scale: number) => Promise<string>;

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
  given: FigureSpec,
  path: string,
  options: SaveOptions,
): Promise<void> {
  const { figure, format, scale: zoom } = checkFigureFile(given, path, options);
  const { width, height } = figure.layout as { width: number; height: number };
  const contents = await onHeadlessPage(async (page) => {
    const url = await page.evaluate(
      ([json, kind, scale]) => pictureOf(JSON.parse(json), kind, scale),
      [JSON.stringify(figure), format === "png" ? "png" : "svg", zoom] as const,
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
