import { checkNumber, checkOptions } from "../input/checks";
import { reject } from "../input/errors";
import { largest, once, tabulate } from "../numerics/arrays";
import { decimalOf, type Fraction, fractionOf, quotientOf } from "../numerics/fraction";
import type { Quotient } from "../numerics/reconstruction";
import { valueAt } from "../numerics/whole-polynomial";
import { type Report, REPORT, type Table } from "../text/report";
import { quote } from "../text/wording";
import { aligned, MATHEMATICA, PLAIN, SYMPY, Typeset } from "./typeset";

/** A formula, which can be written out in several ways. */
export interface Formula {
  /**
   * As LaTeX for math mode, with amsmath.
   * @param options With `exact: true`, long coefficients are written in full, and not rounded to six digits.
   */
  toLatex(options?: { exact?: boolean }): string;
  /** Exactly, as text for SymPy's `sympify`. The load is `rho`. */
  toSympy(): string;
  /** Exactly, as input for Mathematica. The load is `rho`. */
  toMathematica(): string;
  /** As plain text, with long coefficients rounded. */
  toString(): string;
}

/** A ratio of two polynomials in the load ρ, in lowest terms. */
export interface LoadFormula extends Formula {
  /** Whole coefficients as text, lowest power first. */
  readonly numerator: readonly string[];
  /** Likewise. It is positive just above a load of 0. */
  readonly denominator: readonly string[];
  /**
   * Its value, computed exactly and then rounded.
   * @param load From 0 to 1.
   * @throws InputError for any other load, or one at which the denominator is 0.
   */
  at(load: number): number;
}

export function isExactWanted(options: { exact?: boolean }): boolean {
  checkOptions(options, ["exact"]);
  const { exact = false } = options;
  if (typeof exact !== "boolean") reject("exact", `is ${quote(exact)}. Use true or false.`);
  return exact;
}

export const ROUNDED_NOTE =
  "Long coefficients are rounded to six digits here. The exact ones are in the text for SymPy and Mathematica.";

/** The exact coefficients of some named formulas, by power of ρ. */
export function coefficientsOf(formulas: Record<string, LoadFormula>): Table {
  const sides = Object.entries(formulas).flatMap(([name, formula]) =>
    (["numerator", "denominator"] as const).map((side) => ({
      name: `${name} ${side}`,
      terms: formula[side],
    })),
  );
  const powers = largest(sides.map(({ terms }) => terms.length));
  return {
    columns: ["Power", ...sides.map(({ name }) => name)],
    rows: tabulate(powers, (k) => [k, ...sides.map(({ terms }) => terms[k] ?? "0")]),
  };
}

export class ExactRatio implements LoadFormula {
  readonly numerator: readonly string[];
  readonly denominator: readonly string[];
  readonly #quotient: Quotient;
  readonly #typeset: () => Typeset;

  constructor(quotient: Quotient) {
    this.numerator = quotient.numerator.length > 0 ? quotient.numerator.map(String) : ["0"];
    this.denominator = quotient.denominator.map(String);
    this.#quotient = quotient;
    this.#typeset = once(() => new Typeset(quotient));
  }

  get typeset(): Typeset {
    return this.#typeset();
  }

  at(load: number): number {
    checkNumber("load", load, "a load from 0 to 1", (x) => x >= 0 && x <= 1);
    const value = this.exactlyAt(load);
    if (value[1] === 0n) reject("load", `is ${load}, where the formula is infinite. Use another.`);
    return quotientOf(value);
  }

  exactlyAt(typed: number): Fraction {
    // A load just below 1 must not be read as 1.
    const load = typed > 1 - 1e-9 ? decimalOf(typed) : fractionOf(typed);
    const [a, b] = valueAt(this.#quotient.numerator, load);
    const [c, d] = valueAt(this.#quotient.denominator, load);
    return c < 0n ? [-a * d, -b * c] : [a * d, b * c];
  }

  toLatex(options: { exact?: boolean } = {}): string {
    const { fraction, definitions } = this.typeset.latex(!isExactWanted(options));
    return aligned([`&${fraction}`, ...definitions]);
  }

  toSympy(): string {
    return this.typeset.text(SYMPY, false);
  }

  toMathematica(): string {
    return this.typeset.text(MATHEMATICA, false);
  }

  toString(): string {
    return this.typeset.text(PLAIN, true);
  }

  [REPORT](): Report {
    const formula = { latex: this.toLatex(), lines: [this.toString()] };
    return {
      formula,
      tables: [],
      data: () => [coefficientsOf({ value: this })],
      notes: this.typeset.isLong ? [ROUNDED_NOTE] : [],
    };
  }
}
