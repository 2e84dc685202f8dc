// Formulas as outlines, by MathJax. It is built as a file of its own, and loaded when first needed.
import type { Formula } from "@sojourn/widgets/internal";
import { liteAdaptor } from "mathjax-full/js/adaptors/liteAdaptor.js";
import type { LiteElement } from "mathjax-full/js/adaptors/lite/Element.js";
import { RegisterHTMLHandler } from "mathjax-full/js/handlers/html.js";
import { TeX } from "mathjax-full/js/input/tex.js";
import { AllPackages } from "mathjax-full/js/input/tex/AllPackages.js";
import { mathjax } from "mathjax-full/js/mathjax.js";
import { SVG } from "mathjax-full/js/output/svg.js";

const adaptor = liteAdaptor();
RegisterHTMLHandler(adaptor);

/** TeX packages that write links and styles, or that hide errors. */
const UNWANTED = ["html", "action", "noerrors", "noundefined", "bussproofs"];

function newDocument(): {
  page: ReturnType<typeof mathjax.document>;
  output: SVG<unknown, unknown, unknown>;
} {
  const output = new SVG({ fontCache: "none" });
  const input = new TeX({
    packages: AllPackages.filter((name) => !UNWANTED.includes(name)),
    formatError(_: unknown, { message }: Error): never {
      throw new Error(message);
    },
  });
  return { page: mathjax.document("", { InputJax: input, OutputJax: output }), output };
}

/** For one page, whose formulas share their macros. */
export function pageTypesetter(): {
  htmlOf(tex: string, display: boolean): string;
  style(): string;
} {
  const { page, output } = newDocument();
  return {
    htmlOf: (tex, display) => adaptor.outerHTML(page.convert(tex, { display })),
    style: () => adaptor.textContent(output.styleSheet(page) as LiteElement),
  };
}

const { page } = newDocument();

/** `fail` is told why a formula cannot be typeset. */
export function labelOf(tex: string, fail: (reason: string) => never): Formula {
  try {
    return formulaOf(tex);
  } catch (error) {
    return fail(
      `cannot be typeset: ${(error as Error).message}. Mend it, or write \\$ for a dollar sign.`,
    );
  }
}

function formulaOf(tex: string): Formula {
  const svg = adaptor.firstChild(page.convert(tex, { display: false })) as LiteElement;
  const [, top, width, height] = adaptor.getAttribute(svg, "viewBox").split(" ").map(Number);
  return { tex, svg: adaptor.innerHTML(svg), width, ascent: -top, descent: height + top };
}
