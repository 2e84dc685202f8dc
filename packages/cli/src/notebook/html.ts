import {
  type CellOutput,
  escapeHtml,
  explorerHtml,
  figureHtml,
  LIVE_MIME,
  type LiveData,
  type MimeBundle,
  pageHtml,
  PLOTLY_MIME,
} from "@sojourn/widgets/internal";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { linkToIndex } from "./contents";
import { type Cell, isSkipped, joined, type Notebook } from "./format";
import { highlighted, markdownHtml, titleOf } from "./markdown";
import { type ImageSources, sanitised } from "./sanitise";

/** How far an output is trusted: one that this run did not make may come from anyone. */
interface Origin extends ImageSources {
  fresh: boolean;
}

const preformatted = (text: string): string =>
  `<pre>${escapeHtml(stripVTControlCharacters(text))}</pre>`;

/** KaTeX's style sheet, with its fonts inside it. */
function mathsStyle(): string {
  const path = createRequire(__filename).resolve("katex/dist/katex.min.css");
  return readFileSync(path, "utf8").replace(
    /src:url\(([^)]+\.woff2)\)[^;}]*/g,
    (_, font: string) => {
      return `src:url(data:font/woff2;base64,${readFileSync(join(dirname(path), font), "base64")})`;
    },
  );
}

function stillHtml(data: MimeBundle, origin: Origin): string {
  if (data[PLOTLY_MIME] && origin.fresh) {
    return `<div class="sojourn-figure">${figureHtml(data[PLOTLY_MIME])}</div>`;
  }
  if (data["text/html"]) {
    return origin.fresh ? joined(data["text/html"]) : sanitised(joined(data["text/html"]), origin);
  }
  if (data["text/markdown"]) return markdownHtml(joined(data["text/markdown"]), origin);
  const type = ["image/svg+xml", "image/png", "image/jpeg", "image/gif"].find((one) => data[one]);
  if (!type) return preformatted(joined(data["text/plain"] ?? ""));
  const encoded =
    type === "image/svg+xml"
      ? Buffer.from(joined(data[type])).toString("base64")
      : joined(data[type]);
  return `<img alt="" src="data:${type};base64,${escapeHtml(encoded)}">`;
}

function outputHtml(output: CellOutput, origin: Origin): string {
  if (output.output_type === "stream") return preformatted(joined(output.text));
  if (output.output_type === "error") {
    return `<div class="sojourn-error">${escapeHtml(`${output.ename}: ${output.evalue}`)}</div>`;
  }
  const live = output.data[LIVE_MIME] as LiveData | undefined;
  if (live?.explorer) return explorerHtml(live.explorer);
  const note =
    live &&
    `<p class="sojourn-note">${escapeHtml(live.caption && `Shown at ${live.caption}. `)}In JupyterLab this has live controls.</p>`;
  return stillHtml(output.data, origin) + (note ?? "");
}

function cellHtml(cell: Cell, folder: string): string {
  const { cell_type: type, attachments, outputs = [] } = cell;
  const [text, origin] = [joined(cell.source), { attachments, folder, fresh: !isSkipped(cell) }];
  if (type === "markdown") return markdownHtml(text, origin);
  if (type !== "code" || text.trim() === "") return "";
  const code = `<pre class="sojourn-code"><code>${highlighted(text)}</code></pre>`;
  return [code, ...outputs.map((output) => outputHtml(output, origin))].join("\n");
}

/** A notebook as one page that needs no network, with its figures and explorers alive. */
export function notebookHtml({ cells }: Notebook, path: string, index: string): string {
  const body = [linkToIndex(index), ...cells.map((cell) => cellHtml(cell, dirname(path)))].join(
    "\n",
  );
  const [title = basename(path, ".ipynb")] = cells.flatMap(({ cell_type: type, source }) =>
    type === "markdown" ? (titleOf(joined(source)) ?? []) : [],
  );
  return pageHtml(title, body, { style: body.includes('class="katex') ? mathsStyle() : "" });
}
