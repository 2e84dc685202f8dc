// See docs/methods.md#exact-boundaries.
import { checkChoice, checkOptions } from "../input/checks";
import { InputError, reject } from "../input/errors";
import { EXACT_DISCIPLINES, type ExactDiscipline, type ModelInput } from "../model/model";
import { type Draft, draftOf } from "../model/system";
import { type Fraction, fractionOf, signOf } from "../numerics/fraction";
import { piecesBetweenRoots } from "../numerics/real-roots";
import { type Quotient, reconstruct } from "../numerics/reconstruction";
import {
  derivativeOf,
  modulo,
  plus,
  scaled,
  times,
  valueAt,
  type WholePolynomial,
} from "../numerics/whole-polynomial";
import { reportable } from "../text/report";
import { unitOf } from "../text/units";
import { quote } from "../text/wording";
import {
  disciplineRivals,
  namedRivals,
  requireSameLoad,
  type Rival,
  type Rivals,
} from "../studies/rivals";
import { CONTROL_OPTIONS, finish, type Work } from "../work/work";
import { type Boundary, boundaryReport, type LoadRange } from "./boundary-result";
import { checkScale } from "./closed-form";
import {
  confirm,
  CONFIRMING_LOAD,
  type Derivation,
  derivationOf,
  FORMULA_OPTIONS,
  type FormulaOptions,
} from "./derivation";
import { ExactRatio } from "./load-formula";

export interface BoundaryOptions extends FormulaOptions {
  /** Two disciplines. Exhaustive and locally gated by default. */
  between?: readonly [ExactDiscipline, ExactDiscipline];
  /** In their place, two rivals by name, each with its changes to the model, such as a `route`. */
  rivals?: Rivals;
}

function rivalsOf(draft: Draft, { between, rivals }: BoundaryOptions): Rival[] {
  if (rivals === undefined) {
    const pair = between ?? ["exhaustive", "locally-gated"];
    if (!Array.isArray(pair) || pair.length !== 2 || pair[0] === pair[1]) {
      const example = '["exhaustive", "globally-gated"]';
      reject("between", `is ${quote(pair)}. Give two different disciplines, such as ${example}.`);
    }
    const disciplines = pair.map((one, k) => checkChoice(`between[${k}]`, one, EXACT_DISCIPLINES));
    return disciplineRivals(draft, undefined, disciplines);
  }
  if (between !== undefined) reject("between", "is given, and so is rivals. Give one of them.");
  const named = namedRivals(draft, rivals, {});
  if (named.length !== 2) reject("rivals", `has ${named.length}. A boundary is between two.`);
  requireSameLoad(named);
  return named;
}

function derivationFor({ name, draft, model }: Rival, options: FormulaOptions): Derivation {
  try {
    return derivationOf(draft, model, options);
  } catch (error) {
    const isNamed = name !== undefined && error instanceof InputError;
    throw isNamed ? error.at(`In rivals[${quote(name)}]`) : error;
  }
}

/**
 * Cuts the loads where any of `polynomials` vanishes, describes each piece by their signs in it, and
 * joins neighbours that are described alike.
 */
function* bySigns<Description extends object>(
  polynomials: readonly WholePolynomial[],
  describe: (signs: number[]) => Description,
): Work<(Description & { from: number; to: number })[]> {
  const all = polynomials.filter((p) => p.length > 0).reduce(times, [1n]);
  // The denominator of P′/P has each root of P once.
  const [{ denominator }] = yield* reconstruct("Finding roots", (field) => {
    const [value, slope] = [all, derivativeOf(all)].map((p) => modulo(p, field));
    return (x) => [field.over(slope(x), value(x))];
  });
  const signsAt = (x: Fraction): number[] => polynomials.map((p) => signOf(valueAt(p, x)[0]));
  const ranges: (Description & { from: number; to: number })[] = [];
  let latest = "";
  for (const { from, to, inside } of piecesBetweenRoots(denominator)) {
    const description = describe(signsAt(inside));
    const key = JSON.stringify(description);
    if (key === latest) ranges.at(-1)!.to = to;
    else ranges.push({ from, to, ...description });
    latest = key;
  }
  return ranges;
}

/** −Δf/Δg, in lowest terms. */
function* tieOf(f: Quotient, g: Quotient): Work<ExactRatio> {
  const [tie] = yield* reconstruct("Deriving", (field) => {
    const [a, b, c, d] = [f.numerator, f.denominator, g.numerator, g.denominator].map((p) =>
      modulo(p, field),
    );
    return (x) => [field.over(-field.times(a(x), d(x)), field.times(b(x), c(x)))];
  });
  return new ExactRatio(tie);
}

export function* boundaryWork(model: ModelInput, options: BoundaryOptions = {}): Work<Boundary> {
  checkOptions(options, ["between", "rivals", ...FORMULA_OPTIONS, ...CONTROL_OPTIONS]);
  const draft = draftOf(model);
  const rivals = rivalsOf(draft, options);
  const names = rivals.map(({ name, discipline }) => name ?? discipline) as [string, string];
  const [first, second] = rivals.map((rival) => derivationFor(rival, options));
  // Δf and Δg: the first rival's less the second's.
  const [f, g] = yield* reconstruct("Deriving", (field) => {
    const [one, other] = [first, second].map(({ evaluator }) => evaluator(field));
    return (load) => {
      const theirs = other(load);
      return one(load).map((value, k) => value - theirs[k]);
    };
  });
  const [service, switchover] = [f, g].map((part) => new ExactRatio(part));
  const difference = service.at(CONFIRMING_LOAD) + switchover.at(CONFIRMING_LOAD);
  confirm(difference, first.solved - second.solved, first.solved + second.solved);

  // A mean is finite below a load of 1, so the denominators are positive there.
  const winner = (sign: number): string | null => (sign === 0 ? null : names[Number(sign > 0)]);
  const regions = yield* bySigns([f.numerator, g.numerator], ([small, large]) => ({
    below: winner(small || large),
    above: winner(large || small),
  }));
  const rangesAt = (ratio: number): Work<LoadRange[]> => {
    const [s, b] = fractionOf(checkScale("ratio", ratio));
    const numerator = plus(
      scaled(times(f.numerator, g.denominator), b),
      scaled(times(g.numerator, f.denominator), s),
    );
    return bySigns([numerator], ([sign]) => ({ best: winner(sign) }));
  };
  const ties = regions.some(({ below, above }) => below !== above);
  const result: Boundary = {
    name: first.name,
    ...unitOf(draft.model),
    between: names,
    difference: { service, switchover },
    tie: ties ? yield* tieOf(f, g) : null,
    regions,
    ranges: yield* rangesAt(1),
    rangesAt: (ratio) => finish(rangesAt(ratio)),
    warnings: [...new Set(rivals.flatMap((rival) => rival.draft.warnings))],
  };
  return reportable(result, () => boundaryReport(result, rivals));
}

/**
 * Where each of two disciplines or routes has the lower mean: the ratio s/b at which they tie, as a
 * formula in the load, and the ranges of load in which each wins. The ranges are proved, in whole
 * numbers, so none is missed however narrow. See `closedForm` for b and s.
 *
 * @param model - One that `closedForm` takes.
 * @param options - Two disciplines `between` which it lies, or two `rivals`; and the mean, as for `closedForm`.
 * @throws InputError as `closedForm` does, or if the rivals have different loads.
 * @example
 * boundary(paperModel("c")).ranges; // exhaustive up to 0.59172, then locally gated
 * boundary(model, { rivals: { loop: {}, "Q1 twice": { route: ["Q1", "Q2", "Q1", "Q3"] } } }).tie;
 */
export function boundary(model: ModelInput, options: BoundaryOptions = {}): Boundary {
  return finish(boundaryWork(model, options), options);
}
