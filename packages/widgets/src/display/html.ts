import { layOut, type Report, type Table } from "@sojourn/core/internal";

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** CSS classes that stop Jupyter from typesetting text with dollar signs as maths. */
export const NO_MATHS = "tex2jax_ignore mathjax_ignore";

function tableHtml(table: Table): string {
  const { cells, figures, marked } = layOut(table);
  const row = (texts: readonly string[], tag: string, strong = false): string => {
    const parts = texts.map((text, c) => {
      const content = strong ? `<strong>${escapeHtml(text)}</strong>` : escapeHtml(text);
      return `<${tag} style="text-align:${figures[c] ? "right" : "left"}">${content}</${tag}>`;
    });
    return `<tr>${parts.join("")}</tr>`;
  };
  const caption = table.title ? `<caption>${escapeHtml(table.title)}</caption>` : "";
  const head = table.columns ? `<thead>${row(table.columns, "th")}</thead>` : "";
  const body = cells.map((texts, r) => row(texts, "td", r === marked)).join("");
  return `<table>${caption}${head}<tbody>${body}</tbody></table>`;
}

/** A report with a `formula`, which Jupyter typesets in Markdown. All else is HTML that Markdown leaves alone. */
export function reportMarkdown(report: Report): string {
  const { title, latex } = report.formula!;
  const inert = (html: string): string =>
    html.replace(/[$\\`\r\n]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  const heading = `<div class="sojourn-report ${NO_MATHS}"><strong>${escapeHtml(title ?? "")}</strong></div>`;
  return [...(title ? [inert(heading)] : []), `$$\n${latex}\n$$`, inert(reportHtml(report))].join(
    "\n\n",
  );
}

export function reportHtml({ tables, warnings = [], notes = [] }: Report): string {
  const parts = [
    ...tables.map(tableHtml),
    ...warnings.map(
      (text) => `<p class="sojourn-warning"><strong>Warning.</strong> ${escapeHtml(text)}</p>`,
    ),
    ...notes.map((text) => `<p class="sojourn-note">${escapeHtml(text)}</p>`),
  ];
  return `<div class="sojourn-report ${NO_MATHS}">${parts.join("")}</div>`;
}
