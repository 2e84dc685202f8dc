import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { PageExplorer } from "../protocol/mime";
import { escapeHtml } from "./html";

/** The page may run its own scripts and workers, and reach nothing else. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' blob:; style-src 'unsafe-inline'; img-src data: blob:; font-src data:";

const asset = (name: string): string => readFileSync(join(__dirname, "page", name), "utf8");

/** A place that the page's script fills from `data`. */
function island(kind: "figure" | "explorer", data: unknown): string {
  const json = JSON.stringify(data).replaceAll("<", "\\u003c");
  return `<div data-sojourn="${kind}"><script type="application/json">${json}</script></div>`;
}

export const figureHtml = (figure: unknown): string => island("figure", figure);

export const explorerHtml = (explorer: PageExplorer): string => island("explorer", explorer);

/**
 * A whole page that needs no network. It carries Plotly and the solver only if `body` uses them.
 * One that is `served` may fetch from its own server.
 */
export function pageHtml(title: string, body: string, { style = "", served = false } = {}): string {
  const worker = body.includes('data-sojourn="explorer"')
    ? `<script type="text/plain" id="sojourn-worker">${asset("worker.js")}</script>`
    : "";
  const script = body.includes("data-sojourn=") ? `<script>${asset("page.js")}</script>` : "";
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}${served ? "; connect-src 'self'" : ""}">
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
