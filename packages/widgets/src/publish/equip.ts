// Gives figures what they need of Node.
import { quote, reject } from "@sojourn/core/internal";
import { createRequire } from "node:module";
import { press } from "../figures/press";
import type * as MathJax from "./mathjax";
import { saveFigure } from "./save";

export const loadMathJax = (): typeof MathJax => createRequire(__filename)("./mathjax.js");

press.save = saveFigure;
press.typeset = (tex) => {
  const { formulaOf } = loadMathJax();
  try {
    return formulaOf(tex);
  } catch (error) {
    return reject(
      "The formula",
      `${quote(`$${tex}$`)} cannot be typeset: ${(error as Error).message}. Mend it, or write \\$ for a dollar sign.`,
    );
  }
};
