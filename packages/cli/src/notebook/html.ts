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
import { basename, dirname } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { linkToIndex } from "./contents";
import { type Cell, isSkipped, joined, type Notebook } from "./format";
import { Formulas } from "./formulas";
import { highlighted, markdownHtml, titleOf } from "./markdown";
import { type ImageSources, sanitised } from "./sanitise";

/** An output's context. One that is not `fresh` (made by this run) is untrusted. */
interface Origin extends ImageSources {
  fresh: boolean;
  formulas: Formulas;
}

const preformatted = (text: string): string =>
  `<pre>${escapeHtml(stripVTControlCharacters(text))}</pre>`;

function staticHtml(data: MimeBundle, origin: Origin): string {
  if (data[PLOTLY_MIME] && origin.fresh) {
    return `<div class="sojourn-figure">${figureHtml(data[PLOTLY_MIME])}</div>`;
  }
  if (data["text/html"]) {
    return origin.fresh ? joined(data["text/html"]) : sanitised(joined(data["text/html"]), origin);
  }
  const prose = data["text/markdown"] ?? data["text/latex"];
  if (prose) return markdownHtml(joined(prose), origin, origin.formulas);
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
  return staticHtml(output.data, origin) + (note ?? "");
}

function cellHtml(cell: Cell, folder: string, formulas: Formulas): string {
  const { cell_type: type, attachments, outputs = [] } = cell;
  const text = joined(cell.source);
  const origin = { attachments, folder, formulas, fresh: !isSkipped(cell) };
  if (type === "markdown") return markdownHtml(text, origin, formulas);
  if (type !== "code" || text.trim() === "") return "";
  const code = `<pre class="sojourn-code"><code>${highlighted(text)}</code></pre>`;
  return [code, ...outputs.map((output) => outputHtml(output, origin))].join("\n");
}

/** A notebook as one page that needs no network, with its figures and explorers alive. */
export function notebookHtml({ cells }: Notebook, path: string, index: string): string {
  const formulas = new Formulas();
  const parts = cells.map((cell) => cellHtml(cell, dirname(path), formulas));
  const { body, style } = formulas.typeset([linkToIndex(index), ...parts].join("\n"));
  const [title = basename(path, ".ipynb")] = cells.flatMap(({ cell_type: type, source }) =>
    type === "markdown" ? (titleOf(joined(source)) ?? []) : [],
  );
  return pageHtml(title, body, { style });
}
