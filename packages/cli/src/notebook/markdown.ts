// Markdown as Jupyter shows it: with formulas, anchors and HTML, but nothing that runs.
import highlighter from "highlight.js/lib/core";
import typescript from "highlight.js/lib/languages/typescript";
import MarkdownIt from "markdown-it";
import type { Formulas } from "./formulas";
import { type ImageSources, sanitised } from "./sanitise";

highlighter.registerLanguage("typescript", typescript);

export const highlighted = (code: string): string =>
  highlighter.highlight(code, { language: "typescript" }).value;

const markdown = new MarkdownIt({
  html: true,
  linkify: true,
  highlight: (code, language) => (/^(ts|js|\w+script)$/.test(language) ? highlighted(code) : ""),
});
// Otherwise "setup.py" would be a link.
markdown.linkify.set({ fuzzyLink: false });
// `sanitised` checks the URLs instead.
markdown.validateLink = () => true;

/** Jupyter's anchor for a heading is its text, with hyphens for spaces. */
function withAnchors(html: string): string {
  return html.replace(/<(h[1-6])\b([^>]*)>([^]*?)<\/\1>/g, (whole, tag, attributes, content) => {
    if (/\bid=/.test(attributes)) return whole;
    const id = (content as string)
      .replace(/<[^>]*>/g, "")
      .replaceAll('"', "&quot;")
      .replaceAll(" ", "-");
    return `<${tag} id="${id}"${attributes}>${content}<a class="sojourn-anchor" href="#${id}">¶</a></${tag}>`;
  });
}

/** Renders Markdown. Formulas stay masked until `formulas` typesets the whole page. */
export function markdownHtml(text: string, sources: ImageSources, formulas: Formulas): string {
  return withAnchors(sanitised(markdown.render(formulas.mask(text)), sources)).replace(
    /(<li>(?:\s*<p>)?)\[([ xX])\] /g,
    (_, item, tick) => `${item}<input type="checkbox" disabled${tick === " " ? "" : " checked"}> `,
  );
}

export function titleOf(text: string): string | undefined {
  const tokens = markdown.parse(text, {});
  const at = tokens.findIndex(({ type, tag }) => type === "heading_open" && tag === "h1");
  const parts = at < 0 ? undefined : tokens[at + 1].children;
  return parts
    ?.map(({ type, content }) => (type === "html_inline" ? "" : content))
    .join("")
    .replace(/\$([^$]+)\$/g, "$1");
}
