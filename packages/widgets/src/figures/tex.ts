// Plotly typesets a label only if the whole of it is one formula. So a label that mixes words and
// formulas is rewritten as one, and its parts are kept in the layout, ready to be drawn.
import { quote, reject } from "@sojourn/core/internal";
import type { Attributes, FigureSpec, Typeset } from "../protocol/mime";
import { platform } from "../platform";
import { AUTHORS_DOLLAR, unmarked } from "./style";

/** The attributes that hold labels. */
const LABELS = ["text", "name", "ticktext", "title"];
const FORMULA = /(?<!\\)\$\$?((?:\\.|[^$\\])+)\$\$?/;

const wordsAsTex = (words: string): string =>
  words && `\\text{${words.replace(/[\\{}$<>&%]/g, (mark) => `\\char${mark.charCodeAt(0)} `)}}`;

const formulaAsTex = (tex: string): string =>
  `{${tex.replaceAll("\\$", "\\char36 ").replaceAll("<", "\\lt ").replaceAll(">", "\\gt ")}}`;

/** A label as its author wrote it. */
export function asWritten(label: string, { layout }: FigureSpec): string {
  const parts = (layout.typeset as Typeset | undefined)?.[label];
  if (!Array.isArray(parts)) return unmarked(label);
  return parts.map((part) => (typeof part === "string" ? part : `$${part.tex}$`)).join("");
}

/** A figure whose author's `$…$` are typeset. Dollar signs in names from data are left as they are. */
export function typeset(figure: FigureSpec): FigureSpec {
  const { typeset: known, ...layout } = figure.layout;
  const labels: Typeset = { ...(known as Typeset) };

  function rewritten(label: string): string {
    const pieces = label.replaceAll(AUTHORS_DOLLAR, "$").split(FORMULA);
    if (Object.hasOwn(labels, label)) return label;
    if (pieces.length === 1) return pieces[0].replace(/\\?\$/g, "&#36;");
    const escaped = pieces.find((piece, k) => k % 2 && /[\b\t\n\v\f\r][a-z]/.test(piece));
    if (escaped) {
      reject(
        "The formula",
        `${quote(`$${escaped}$`)} has a backslash that the string took for its own. Write two, as in "$\\\\rho$".`,
      );
    }
    const texts = pieces.map((piece, k) =>
      k % 2 ? unmarked(piece, false) : unmarked(piece.replaceAll("\\$", "$")),
    );
    const whole = `$${texts.map((text, k) => (k % 2 ? formulaAsTex : wordsAsTex)(text)).join("")}$`;
    labels[whole] = texts.flatMap((text, k) => (k % 2 ? platform.typeset(text) : text || []));
    return whole;
  }

  function visit(value: unknown, key = ""): unknown {
    if (typeof value === "string") return LABELS.includes(key) ? rewritten(value) : value;
    if (Array.isArray(value)) return value.map((item) => visit(item, key));
    if (typeof value !== "object" || value === null || key === "template") return value;
    return Object.fromEntries(Object.entries(value).map(([name, one]) => [name, visit(one, name)]));
  }

  // Move the warnings under a title to its subtitle, so that they stay out of its formula.
  const title = layout.title as Attributes | undefined;
  const [first, ...rest] = String(title?.text ?? "").split("<br>");
  if (rest.length > 0 && FORMULA.test(first.replaceAll(AUTHORS_DOLLAR, "$"))) {
    layout.title = { ...title, text: first, subtitle: { text: rest.join("<br>") } };
    const margin = layout.margin as Attributes | undefined;
    layout.margin = { ...margin, t: Number(margin?.t ?? 60) + 10 };
  }
  const data = visit(figure.data) as Attributes[];
  const whole: Attributes = { ...(visit(layout) as Attributes), typeset: labels };
  // Plotly leaves room for one line beside an axis, and a fraction is taller.
  const { yaxis, margin } = whole as {
    yaxis?: { title?: { text?: string } };
    margin?: { l?: number };
  };
  const upright = labels[yaxis?.title?.text ?? ""];
  const isTall =
    Array.isArray(upright) &&
    upright.some((part) => typeof part !== "string" && part.ascent + part.descent > 1150);
  if (isTall && margin?.l !== undefined && margin.l < 66) whole.margin = { ...margin, l: 66 };
  return { data, layout: whole };
}
