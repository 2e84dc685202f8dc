// Markdown as Jupyter shows it: with formulas, anchors and HTML, but nothing that runs.
import { escapeHtml } from "@sojourn/widgets/internal";
import markdownKatex from "@vscode/markdown-it-katex";
import highlighter from "highlight.js/lib/core";
import typescript from "highlight.js/lib/languages/typescript";
import katex from "katex";
import MarkdownIt from "markdown-it";
import { randomUUID } from "node:crypto";
import { type ImageSources, sanitised } from "./sanitise";

highlighter.registerLanguage("typescript", typescript);

export const highlighted = (code: string): string =>
  highlighter.highlight(code, { language: "typescript" }).value;

// This package is CommonJS with a default export, which bundlers unwrap in different ways.
const withMaths =
  (markdownKatex as unknown as { default?: typeof markdownKatex }).default ?? markdownKatex;

const markdown = new MarkdownIt({
  html: true,
  linkify: true,
  highlight: (code, language) => (/^(ts|js|\w+script)$/.test(language) ? highlighted(code) : ""),
}).use(withMaths, {
  katex,
  enableBareBlocks: true,
  enableMathBlockInHtml: true,
  enableMathInlineInHtml: true,
});
// Otherwise "setup.py" would be a link.
markdown.linkify.set({ fuzzyLink: false });
// The sanitiser judges addresses.
markdown.validateLink = () => true;

interface Formula {
  source: string;
  html: string;
}

// KaTeX's markup would not get past the sanitiser, so a token keeps each formula's place.
const TOKEN = randomUUID();
const TOKENS = new RegExp(`${TOKEN}:(\\d+):`, "g");
for (const [name, render] of Object.entries(markdown.renderer.rules)) {
  if (!name.startsWith("math_")) continue;
  markdown.renderer.rules[name] = (tokens, k, options, formulas: Formula[], self) => {
    const html = render!(tokens, k, options, {}, self);
    return `${TOKEN}:${formulas.push({ source: `$${tokens[k].content}$`, html }) - 1}:`;
  };
}

/** Jupyter's anchor for a heading is its text, with hyphens for spaces. */
function withAnchors(html: string, formulas: readonly Formula[]): string {
  return html.replace(/<(h[1-6])\b([^>]*)>([^]*?)<\/\1>/g, (whole, tag, attributes, content) => {
    if (/\bid=/.test(attributes)) return whole;
    const id = (content as string)
      .replace(/<[^>]*>/g, "")
      .replaceAll('"', "&quot;")
      .replace(TOKENS, (_, k) => escapeHtml(formulas[k]?.source ?? ""))
      .replaceAll(" ", "-");
    return `<${tag} id="${id}"${attributes}>${content}<a class="sojourn-anchor" href="#${id}">¶</a></${tag}>`;
  });
}

export function markdownHtml(text: string, sources: ImageSources): string {
  const formulas: Formula[] = [];
  const html = withAnchors(sanitised(markdown.render(text, formulas), sources), formulas);
  // A token that landed inside a tag stays text.
  return html.replace(/<[^>]*>|[^<]+/g, (piece) =>
    piece.replace(TOKENS, (_, k) =>
      piece.startsWith("<") ? escapeHtml(formulas[k].source) : formulas[k].html,
    ),
  );
}

/** A text's first top heading, as plain text. */
export function titleOf(text: string): string | undefined {
  const tokens = markdown.parse(text, {});
  const at = tokens.findIndex(({ type, tag }) => type === "heading_open" && tag === "h1");
  const parts = at < 0 ? undefined : tokens[at + 1].children;
  return parts?.map(({ type, content }) => (type === "html_inline" ? "" : content)).join("");
}
