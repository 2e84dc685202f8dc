// Replaces the global `MathJax` in our copy of Plotly only, through the build. Formulas arrive
// already typeset in their figure, so nothing is fetched, and the page's MathJax is untouched.
import type { Attributes, FigureSpec, Typeset } from "../protocol/mime";

const labels = new Map<string, { parts: Typeset[string]; family: string }>();

/** Registers a figure's typeset labels. Returns whether it has any. */
export function learnLabels({ layout }: FigureSpec): boolean {
  const fontOf = (holder: unknown): unknown =>
    ((holder as Attributes | undefined)?.font as Attributes | undefined)?.family;
  const family = fontOf(layout) ?? fontOf((layout?.template as Attributes | undefined)?.layout);
  const own = Object.entries((layout?.typeset ?? {}) as Typeset);
  for (const [label, parts] of own) {
    labels.set(label, { parts, family: String(family ?? "sans-serif") });
  }
  return own.length > 0;
}

function element(name: string, attributes: Record<string, string | number>): SVGElement {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, String(value));
  return node;
}

/** TeX's letters are smaller than a sans-serif's of the same size. */
const MAGNIFIED = 1.12;

/** A label's words and formulas in a row, on one baseline. */
function compose(parts: Typeset[string], family: string, size: number): SVGElement {
  const ruler = document.createElement("canvas").getContext("2d")!;
  ruler.font = `${size}px ${family}`;
  const scale = (MAGNIFIED * size) / 1000;
  const row = element("g", { "stroke-width": 0 });
  let x = 0;
  let ascent = 0.9 * size;
  let descent = 0.3 * size;
  for (const part of parts) {
    if (typeof part === "string") {
      const style = `font-family:${family};font-size:${size}px;white-space:pre`;
      row.appendChild(element("text", { x, style })).textContent = part;
      x += ruler.measureText(part).width;
    } else {
      const formula = element("g", { transform: `translate(${x},0) scale(${scale})` });
      // It takes the label's colour, which Plotly gives to the row.
      formula.innerHTML = part.svg.replace(/ (fill|stroke)="currentColor"/g, "");
      row.append(formula);
      x += scale * part.width;
      ascent = Math.max(ascent, scale * part.ascent);
      descent = Math.max(descent, scale * part.descent);
    }
  }
  const [width, height] = [x, ascent + descent];
  // Plotly places a label by its bounding box, which this invisible rectangle sets.
  row.prepend(element("rect", { y: -ascent, width, height, fill: "none" }));
  const svg = element("svg", { width, height, viewBox: `0 ${-ascent} ${width} ${height}` });
  svg.append(row);
  return svg;
}

export const MathJax = {
  version: "3",
  config: { startup: {} },
  startup: { defaultReady: (): void => {}, promise: Promise.resolve() },
  typeset([node]: HTMLElement[]): void {
    const label = labels.get(node.textContent!);
    if (!label) return;
    const holder = Object.assign(document.createElement("span"), { className: "MathJax" });
    holder.append(compose(label.parts, label.family, parseFloat(node.style.fontSize)));
    node.replaceChildren(holder);
  },
};
