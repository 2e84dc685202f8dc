// Formulas as outlines, by MathJax. It is built as a file of its own, and loaded when first needed.
import { liteAdaptor } from "mathjax-full/js/adaptors/liteAdaptor.js";
import type { LiteElement } from "mathjax-full/js/adaptors/lite/Element.js";
import { RegisterHTMLHandler } from "mathjax-full/js/handlers/html.js";
import { TeX } from "mathjax-full/js/input/tex.js";
import "mathjax-full/js/input/tex/ams/AmsConfiguration.js";
import "mathjax-full/js/input/tex/boldsymbol/BoldsymbolConfiguration.js";
import { mathjax } from "mathjax-full/js/mathjax.js";
import { SVG } from "mathjax-full/js/output/svg.js";
import type { Formula } from "../protocol/mime";

const adaptor = liteAdaptor();
RegisterHTMLHandler(adaptor);

const page = mathjax.document("", {
  InputJax: new TeX({
    packages: ["base", "ams", "boldsymbol"],
    formatError(_: unknown, { message }: Error): never {
      throw new Error(message);
    },
  }),
  OutputJax: new SVG({ fontCache: "none" }),
});

export function formulaOf(tex: string): Formula {
  const svg = adaptor.firstChild(page.convert(tex, { display: false })) as LiteElement;
  const [, top, width, height] = adaptor.getAttribute(svg, "viewBox").split(" ").map(Number);
  return { tex, svg: adaptor.innerHTML(svg), width, ascent: -top, descent: height + top };
}
