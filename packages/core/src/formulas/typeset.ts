import { absolute, gcd, quotientOf } from "../numerics/fraction";
import type { Quotient } from "../numerics/reconstruction";
import { factored, type Factored, type WholePolynomial } from "../numerics/whole-polynomial";
import { formatNumber } from "../text/report";

/** How one language writes the parts of a formula. */
export interface Notation {
  load: string;
  minus: string;
  /** What stands between two factors. */
  times: string;
  power(base: string, exponent: number): string;
  decimal(value: number): string;
}

const superscript = (exponent: number): string =>
  String(exponent).replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]);

const program = (raise: string): Notation => ({
  load: "rho",
  minus: "-",
  times: "*",
  power: (base, exponent) => `${base}${raise}${exponent}`,
  decimal: String,
});

export const SYMPY = program("**");
export const MATHEMATICA = program("^");

export const PLAIN: Notation = {
  load: "ρ",
  minus: "−",
  times: "",
  power: (base, exponent) => base + superscript(exponent),
  decimal: (value) => formatNumber(value).replace(/.*e.*/, "($&)"),
};

export const LATEX: Notation = {
  load: "\\rho",
  minus: "-",
  times: "",
  power: (base, exponent) => `${base}^{${exponent}}`,
  decimal: (value) => formatNumber(value).replace(/e\+?(.*)/, "\\cdot 10^{$1}"),
};

/** Coefficients with more digits than this are shown rounded. */
const MOST_DIGITS = 7;
/** In LaTeX, a polynomial of more characters than this gets a name and lines of its own. */
const WIDEST = 52;

const isLong = (whole: bigint): boolean => absolute(whole) >= 10n ** BigInt(MOST_DIGITS);

/** About how many characters some LaTeX takes on the page. */
export const widthOf = (latex: string): number =>
  latex.replace(/\\[a-z]+/g, "x").replace(/[{}^_]/g, "").length;

/** A polynomial's terms, each after the first with its sign. With `round`, they are over the first. */
function termsOf(polynomial: WholePolynomial, notation: Notation, round: boolean): string[] {
  const { load, minus, times, power, decimal } = notation;
  const lowest = polynomial.findIndex((c) => c !== 0n);
  return polynomial.flatMap((c, k) => {
    if (c === 0n) return [];
    const size = round ? decimal(quotientOf([absolute(c), polynomial[0]])) : String(absolute(c));
    const variable = k > 1 ? power(load, k) : load;
    const term = k === 0 ? size : size === "1" ? variable : size + times + variable;
    return [k === lowest ? term : `${c < 0n ? minus : "+"} ${term}`];
  });
}

/** A ratio of polynomials as it is written: a sign, and products above and below the line. */
export class Typeset {
  /** Whether it has long coefficients, which are rounded unless it is asked for in full. */
  readonly isLong: boolean;
  private readonly sides?: Factored[];

  constructor({ numerator, denominator }: Quotient) {
    this.sides = numerator.length > 0 ? [numerator, denominator].map(factored) : undefined;
    this.isLong = (this.sides ?? []).some(
      ({ scalar, factors }) =>
        isLong(scalar) || factors.some(({ polynomial }) => polynomial.some(isLong)),
    );
  }

  /** On one line. `multiplier` is a symbol to put before it, such as "b". */
  text(notation: Notation, round: boolean, multiplier?: string): string {
    const { sign, above, below } = this.parts(notation, round, (terms) => terms);
    const { times } = notation;
    const top = multiplier ? [multiplier, ...above] : above;
    const bottom = below.length > 1 ? `(${below.join(times)})` : below[0];
    return sign + (top.join(times) || "1") + (bottom ? `/${bottom}` : "");
  }

  /** As a fraction, and the lines that define the polynomials that are too wide for it. */
  latex(round: boolean, subscript = ""): { fraction: string; definitions: string[] } {
    const definitions: string[] = [];
    const { sign, above, below } = this.parts(LATEX, round, (terms, side) => {
      if (widthOf(terms.join(" ")) <= WIDEST) return terms;
      const name = `${"PQ"[side]}${subscript && `_${subscript}`}(\\rho)`;
      const lines = [""];
      for (const term of terms) {
        if (lines.at(-1) && widthOf(lines.at(-1) + term) > WIDEST) lines.push("");
        lines[lines.length - 1] += ` ${term}`;
      }
      definitions.push(...lines.map((line, k) => (k === 0 ? `${name} &=` : "&\\quad{}") + line));
      return [name];
    });
    const [top, bottom] = [above, below].map((factors) =>
      factors.length === 1 ? factors[0].replace(/^\((.*)\)$/, "$1") : factors.join("\\,") || "1",
    );
    const whole = above.join("\\,") || "1";
    return {
      fraction: sign + (below.length > 0 ? `\\dfrac{${top}}{${bottom}}` : whole),
      definitions,
    };
  }

  /** `shorten` may replace the terms of a polynomial above the line (side 0) or below it (side 1). */
  private parts(
    notation: Notation,
    round: boolean,
    shorten: (terms: string[], side: number) => string[],
  ): { sign: string; above: string[]; below: string[] } {
    if (!this.sides) return { sign: "", above: ["0"], below: [] };
    const scalars = this.sides.map(({ scalar }) => absolute(scalar));
    const [above, below] = this.sides.map(({ factors }, side) =>
      factors.map(({ polynomial, power }) => {
        const rounds = round && this.isLong && (polynomial.length > 2 || polynomial.some(isLong));
        if (rounds) scalars[side] *= polynomial[0];
        const terms = shorten(termsOf(polynomial, notation, rounds), side);
        const base = terms.length > 1 ? `(${terms.join(" ")})` : terms[0];
        return power > 1 ? notation.power(base, power) : base;
      }),
    );
    const common = gcd(scalars[0], scalars[1]);
    const [top, bottom] = scalars.map((scalar) => scalar / common);
    if (round && this.isLong && top * bottom > 1n) {
      above.unshift(notation.decimal(quotientOf([top, bottom])));
    } else {
      if (top > 1n) above.unshift(String(top));
      if (bottom > 1n) below.unshift(String(bottom));
    }
    return { sign: this.sides[0].scalar < 0n ? notation.minus : "", above, below };
  }
}

/** Lines of equations, aligned at their `&`. */
export const aligned = (lines: readonly string[]): string =>
  lines.length === 1
    ? lines[0].replace("&", "")
    : `\\begin{aligned}\n${lines.join(" \\\\[4pt]\n")}\n\\end{aligned}`;
