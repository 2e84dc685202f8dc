import { type Rival, rivalLabel } from "../studies/rivals";
import type { Report, Table } from "../text/report";
import type { Timed } from "../text/units";
import { SCALES_NOTE } from "./closed-form";
import { type ExactRatio, type LoadFormula, ROUNDED_NOTE } from "./load-formula";
import { aligned } from "./typeset";

/** The loads strictly between `from` and `to`. */
export interface LoadRange {
  from: number;
  to: number;
  /** The rival with the lower mean, but for single loads at which they touch. Null if they are equal throughout. */
  best: string | null;
}

/** Where each of two rivals has the lower mean. */
export interface Boundary extends Timed {
  /** The time whose mean is compared. */
  name: string;
  /** The disciplines, or the rivals' names. */
  between: [string, string];
  /** Δf and Δg: the first one's mean less the second's is b·Δf + s·Δg. */
  difference: { service: LoadFormula; switchover: LoadFormula };
  /** The s/b at which they tie, −Δf/Δg. Null if the winner never depends on s/b. */
  tie: LoadFormula | null;
  /** By range of load, the best with s/b below the tie, and above it. Where they are the same, no s/b ties. */
  regions: { from: number; to: number; below: string | null; above: string | null }[];
  /** The best by load for the model as it is, at s/b = 1. */
  ranges: LoadRange[];
  /**
   * The best by load at another s/b.
   * @param ratio s/b, 0 or more.
   */
  rangesAt(ratio: number): LoadRange[];
  warnings: string[];
}

export function boundaryReport(boundary: Boundary, rivals: readonly Rival[]): Report {
  const { name, between, regions, ranges, warnings } = boundary;
  const labels = rivals.map(rivalLabel);
  const labelOf = (best: string | null): string => labels[between.indexOf(best!)] ?? "equal";
  const title = `${name}: ${labels.join(" against ")}, by the mean`;
  const tables: Table[] = [
    {
      title: "The best at any s/b",
      columns: ["From load", "To load", "Best"],
      rows: regions.map(({ from, to, below, above }) => [
        from,
        to,
        below === above
          ? labelOf(below)
          : `${labelOf(below)} with s/b below the tie; ${labelOf(above)} above it`,
      ]),
    },
    {
      title: "The best for the model as it is",
      columns: ["From load", "To load", "Best"],
      rows: ranges.map(({ from, to, best }) => [from, to, labelOf(best)]),
    },
  ];
  const tie = boundary.tie as ExactRatio | null;
  if (!tie) return { tables: [{ ...tables[0], title }], warnings, notes: [SCALES_NOTE] };
  const { isLong } = tie.typeset;
  const { fraction, definitions } = tie.typeset.latex(true);
  const latex = aligned([
    `\\text{They tie at}\\quad \\dfrac{s}{b} &${isLong ? "\\approx" : "="} ${fraction}`,
    ...definitions,
  ]);
  return {
    formula: { title, latex, lines: [`They tie at s/b ${isLong ? "≈" : "="} ${tie}`] },
    tables,
    warnings,
    notes: [SCALES_NOTE, ...(isLong ? [ROUNDED_NOTE] : [])],
  };
}
