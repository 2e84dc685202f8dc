import { platform } from "../platform";
import type { PageExplorer } from "../protocol/mime";
import { escapeHtml } from "./html";

/** An element holding `data` as JSON, in which the page's script draws a figure or an explorer. */
function placeholderHtml(kind: "figure" | "explorer", data: unknown, meanwhile = ""): string {
  const json = JSON.stringify(data).replaceAll("<", "\\u003c");
  return `<div data-sojourn="${kind}"><script type="application/json">${json}</script>${meanwhile}</div>`;
}

/** `meanwhile` is HTML that stands there until the figure is drawn. */
export const figureHtml = (figure: unknown, meanwhile?: string): string =>
  placeholderHtml("figure", figure, meanwhile);

export const explorerHtml = (explorer: PageExplorer): string =>
  placeholderHtml("explorer", explorer);

/** The Content-Security-Policy: a page may run its own scripts, and reach only its own server. */
function policyOf(served: boolean): string {
  const server = served ? "'self'" : "";
  return `default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' blob: ${server}; connect-src ${server || "'none'"}; style-src 'unsafe-inline'; img-src data: blob:; font-src data:`;
}

/** A script that the page holds as text, and runs in a worker when it needs it. */
const storedScript = (name: string): string =>
  `<script type="text/plain" id="sojourn-${name}">${platform.pageAsset(`${name}.js`)}</script>`;

/**
 * A whole page that needs no network. It carries Plotly and the solver only if `body` uses them.
 * One that is `served` leaves out SheetJS, which its server must offer beside it as "sheetjs.js".
 */
export function pageHtml(title: string, body: string, { style = "", served = false } = {}): string {
  const asset = platform.pageAsset;
  const worker = body.includes('data-sojourn="explorer"')
    ? storedScript("worker") + (served ? "" : storedScript("sheetjs"))
    : "";
  const script = body.includes("data-sojourn=") ? `<script>${asset("page.js")}</script>` : "";
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policyOf(served)}">
<title>${escapeHtml(title)}</title>
<style>${asset("page.css")}${style}</style>
</head>
<body>
<main>
${body}
</main>
${worker}${script}
</body>
</html>
`;
}
