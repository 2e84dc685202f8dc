// As in Jupyter, formulas are masked before the Markdown is parsed, so that their symbols are not
// read as markup. MathJax typesets them afterwards.
import { quote } from "@sojourn/core/internal";
import { loadMathJax } from "@sojourn/kernel/internal";
import { escapeHtml } from "@sojourn/widgets/internal";
import { randomUUID } from "node:crypto";
import { warn } from "../terminal";

const IN_PARAGRAPH = String.raw`(?:\\.|(?!\n\s*\n)[^$\\])`;
const PIECES = new RegExp(
  [
    // What holds no formula: fenced code, inline code, a comment, an escaped dollar sign.
    String.raw`(?<skipped>^ *(?<fence>\x60{3,}|~{3,}).*?(?:^ *\k<fence>|(?![^]))|(?<ticks>\x60+)(?:(?!\n\s*\n).)+?\k<ticks>|<!--.*?-->|\\\$)`,
    String.raw`\$\$(?<dollars>.+?)\$\$`,
    String.raw`\\\\\[(?<brackets>.+?)\\\\\]`,
    String.raw`(?<bare>\\begin\{(?<name>[a-z]+\*?)\}.*?\\end\{\k<name>\})`,
    String.raw`\\\\\((?<parentheses>.+?)\\\\\)`,
    String.raw`\$(?<inline>${IN_PARAGRAPH}+)\$`,
  ].join("|"),
  "gms",
);

/** One notebook's formulas. They share their macros and their labels. */
export class Formulas {
  private readonly all: { source: string; tex: string; display: boolean }[] = [];
  private readonly mark = randomUUID().replaceAll("-", "");
  private readonly marks = new RegExp(`${this.mark}n(\\d+)n`, "g");

  /** `text`, with a placeholder for each formula. */
  mask(text: string): string {
    return text.replace(PIECES, (source, ...rest) => {
      const { skipped, dollars, brackets, bare, parentheses, inline } = rest.at(-1);
      if (skipped !== undefined) return source;
      const tex = (dollars ?? brackets ?? bare ?? parentheses ?? inline).replace(
        /\n *(> ?)+/g,
        "\n",
      );
      return `${this.mark}n${this.all.push({ source, tex, display: !(parentheses ?? inline) }) - 1}n`;
    });
  }

  asWritten(html: string): string {
    return html.replace(this.marks, (_, k) => escapeHtml(this.all[k].source));
  }

  /** A whole page's body with its formulas typeset, and the style that they need. */
  typeset(body: string): { body: string; style: string } {
    // In a tag or in code, a formula stays text.
    const html = body.replace(/<code\b[^]*?<\/code>|<[^>]*>/g, (piece) => this.asWritten(piece));
    const used = [...html.matchAll(this.marks)].map(([, k]) => Number(k));
    if (used.length === 0) return { body: html, style: "" };
    const { htmlOf, style } = loadMathJax().pageTypesetter();
    const refers = (k: number): number => Number(/\\(eq)?ref\b/.test(this.all[k].tex));
    const done = new Map<number, string>();
    for (const k of used.sort((a, b) => refers(a) - refers(b))) {
      const { source, tex, display } = this.all[k];
      try {
        done.set(
          k,
          `<span role="math" aria-label="${escapeHtml(tex)}">${htmlOf(tex, display)}</span>`,
        );
      } catch (error) {
        warn([`The formula ${quote(source)} is shown as text: ${(error as Error).message}.`]);
        done.set(k, `<code>${escapeHtml(source)}</code>`);
      }
    }
    return { body: html.replace(this.marks, (_, k) => done.get(Number(k))!), style: style() };
  }
}
