// See docs/methods.md#closed-forms.
import { checkNumber, checkOptions } from "../input/checks";
import { POLICY_LABELS, policyOf } from "../model/labels";
import type { ModelInput } from "../model/model";
import type { CustomerTime } from "../model/subject";
import { draftOf, type Parts } from "../model/system";
import { fractionOf, quotientOf } from "../numerics/fraction";
import { reconstruct } from "../numerics/reconstruction";
import { type Report, REPORT } from "../text/report";
import { type Timed, type TimeUnit, unitOf } from "../text/units";
import { CONTROL_OPTIONS, finish, type Work } from "../work/work";
import {
  confirm,
  CONFIRMING_LOAD,
  derivationOf,
  FORMULA_OPTIONS,
  type FormulaOptions,
} from "./derivation";
import {
  coefficientsOf,
  ExactRatio,
  type Formula,
  isExactWanted,
  type LoadFormula,
  ROUNDED_NOTE,
} from "./load-formula";
import { aligned, MATHEMATICA, type Notation, PLAIN, SYMPY, widthOf } from "./typeset";

/**
 * A mean as b·f(ρ) + s·g(ρ), where every service time is multiplied by b and every switch-over by s,
 * at the load ρ. At b = s = 1 it is the model itself.
 */
export interface ClosedForm extends Formula, Readonly<Timed> {
  /** The time whose mean it is, such as "Batch sojourn time". */
  readonly name: string;
  /** f. */
  readonly service: LoadFormula;
  /** g. */
  readonly switchover: LoadFormula;
  /** What was suspicious in the model, but accepted. */
  readonly warnings: readonly string[];
  /**
   * The mean, computed exactly and then rounded.
   * @param load From 0 up to, but not including, 1.
   * @param scales `b` and `s`, both 1 by default.
   * @throws InputError for any other load, or a negative scale.
   */
  at(load: number, scales?: { b?: number; s?: number }): number;
}

export const SCALES_NOTE =
  "ρ is the load. Every service time is multiplied by b and every switch-over by s, so b = s = 1 is the model itself.";

const SYMBOLS = { sojourn: "T", delivery: "D", wait: "W" };
/** Both terms share a line of LaTeX if it has no more characters than this. */
const ONE_LINE = 110;

export function checkScale(field: string, value: unknown): number {
  return checkNumber(field, value, "a number of 0 or more", (x) => x >= 0 && x < Infinity);
}

class ExactMean implements ClosedForm {
  declare readonly timeUnit?: TimeUnit;
  readonly #symbol: string;
  readonly #discipline: string;

  constructor(
    readonly name: string,
    readonly service: ExactRatio,
    readonly switchover: ExactRatio,
    readonly warnings: readonly string[],
    { kind }: CustomerTime,
    system: Parts,
  ) {
    this.#symbol = SYMBOLS[kind];
    this.#discipline = POLICY_LABELS[policyOf(system)].toLowerCase();
    Object.assign(this, unitOf(system));
  }

  at(load: number, scales: { b?: number; s?: number } = {}): number {
    checkNumber("load", load, "a load of 0 or more and below 1", (x) => x >= 0 && x < 1);
    checkOptions(scales, ["b", "s"]);
    const [[a, b], [c, d]] = [this.service, this.switchover].map((part, k) => {
      const [value, divisor] = part.exactlyAt(load);
      const [scale, over] = fractionOf(checkScale("bs"[k], [scales.b, scales.s][k] ?? 1));
      return [value * scale, divisor * over];
    });
    return quotientOf([a * d + c * b, b * d]);
  }

  toLatex(options: { exact?: boolean } = {}): string {
    const round = !isExactWanted(options);
    const f = this.service.typeset.latex(round, "f");
    const g = this.switchover.typeset.latex(round, "g");
    const mean = `\\mathrm{E}[${this.#symbol}]`;
    const definitions = [...f.definitions, ...g.definitions];
    const [first, second] = [this.service, this.switchover].map(({ typeset }) =>
      round && typeset.isLong ? "\\approx" : "=",
    );
    if (first + second === "==" && widthOf(f.fraction + g.fraction) <= ONE_LINE) {
      const terms = [`${f.fraction}\\,b`, `${g.fraction}\\,s`].filter((term) => term[0] !== "0");
      return aligned([`${mean} &= ${terms.join(" + ") || 0}`, ...definitions]);
    }
    return aligned([
      `${mean} &= b\\,f(\\rho) + s\\,g(\\rho)`,
      `f(\\rho) &${first} ${f.fraction}`,
      `g(\\rho) &${second} ${g.fraction}`,
      ...definitions,
    ]);
  }

  toSympy(): string {
    return this.#asProgram(SYMPY);
  }

  toMathematica(): string {
    return this.#asProgram(MATHEMATICA);
  }

  toString(): string {
    const line = (name: string, { typeset }: ExactRatio): string =>
      `${name}(ρ) ${typeset.isLong ? "≈" : "="} ${typeset.text(PLAIN, true)}`;
    const whole = `E[${this.#symbol}] = b·f(ρ) + s·g(ρ)`;
    return [whole, line("f", this.service), line("g", this.switchover)].join("\n");
  }

  [REPORT](): Report {
    const { name, service, switchover, timeUnit, warnings } = this;
    const title = `${name}, ${this.#discipline}: its mean${timeUnit ? `, in ${timeUnit}s` : ""}`;
    const isRounded = service.typeset.isLong || switchover.typeset.isLong;
    return {
      formula: { title, latex: this.toLatex(), lines: this.toString().split("\n") },
      tables: [],
      data: () => [coefficientsOf({ f: service, g: switchover })],
      warnings,
      notes: [SCALES_NOTE, ...(isRounded ? [ROUNDED_NOTE] : [])],
    };
  }

  #asProgram(notation: Notation): string {
    const { service, switchover } = this;
    return `${service.typeset.text(notation, false, "b")} + ${switchover.typeset.text(notation, false, "s")}`;
  }
}

export function* closedFormWork(model: ModelInput, options: FormulaOptions = {}): Work<ClosedForm> {
  checkOptions(options, [...FORMULA_OPTIONS, ...CONTROL_OPTIONS]);
  const draft = draftOf(model);
  const { subject, name, evaluator, solved } = derivationOf(draft, draft.model, options);
  const [f, g] = (yield* reconstruct("Deriving", evaluator)).map((one) => new ExactRatio(one));
  const formula = new ExactMean(name, f, g, draft.warnings, subject, draft.system);
  confirm(formula.at(CONFIRMING_LOAD), solved);
  return formula;
}

/**
 * A mean as a formula in the load, with exact coefficients: the mean value equations, solved in
 * exact arithmetic. The model's numbers are read as the decimals or simple fractions that were typed.
 *
 * @param model - One that `solve` takes, within `limits.formulaUnknowns` and `limits.formulaDigits`. Its load is ignored.
 * @param options - The time `of` which it is the mean ("sojourn"), and its `queue`, `class` or `counts`.
 * @throws InputError if the model or an option is invalid, the model is too large, a batch has a Poisson size, or the mean is infinite.
 * @example
 * const formula = closedForm(paperModel("a"));
 * formula.at(0.8); // solve(paperModel("a")).sojourn.mean
 * formula.toLatex();
 */
export function closedForm(model: ModelInput, options: FormulaOptions = {}): ClosedForm {
  return finish(closedFormWork(model, options), options);
}
