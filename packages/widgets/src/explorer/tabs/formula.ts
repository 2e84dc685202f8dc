import type { Formula } from "@sojourn/core";
import { boundaryWork, closedFormWork, limits, withLoad } from "@sojourn/core/internal";
import { plotFormula } from "../../figures/formula";
import type { Task } from "../compute/memo";
import { orMessage, pointsOf, report, type Tab, type TabContent, type TabContext } from "./context";

const copiesOf = (formula: Formula): Record<string, string> => ({
  LaTeX: formula.toLatex(),
  SymPy: formula.toSympy(),
  Mathematica: formula.toMathematica(),
});

/** A formula holds at every load. */
function* build({
  model: given,
  options: { of, rival },
  memo,
  show,
}: TabContext): Task<TabContent> {
  const model = withLoad(given, 0.5);
  const mean = yield* orMessage(
    memo.get("Deriving the formula", [model, of], () => closedFormWork(model, { of })),
  );
  if (typeof mean === "string") return { figures: [], reports: [{ tables: [], warnings: [mean] }] };
  const { formula, notes, warnings, data } = report(mean);
  const content = {
    formulas: [{ title: formula!.title!, latex: formula!.latex, copies: copiesOf(mean) }],
    figures: [],
    reports: [{ tables: [], notes, warnings }],
    data: [...data!()],
  };
  show(content);

  const options = { of, between: ["exhaustive", rival] as const };
  const found = yield* orMessage(
    memo.get("Deriving the boundary", [model, options], () => boundaryWork(model, options)),
  );
  if (typeof found === "string") {
    return { ...content, reports: [...content.reports, { tables: [], warnings: [found] }] };
  }
  const { formula: tie, ...regions } = report(found);
  const figure = plotFormula(found);
  return {
    formulas: [
      ...content.formulas,
      ...(tie ? [{ title: tie.title!, latex: tie.latex, copies: copiesOf(found.tie!) }] : []),
    ],
    figures: [figure],
    height: 300,
    reports: [...content.reports, regions],
    data: [...content.data, pointsOf(figure)],
  };
}

const RIVALS = {
  "locally-gated": "Against locally gated",
  "globally-gated": "Against globally gated",
};

export const formulaTab: Tab = {
  label: "Formula",
  inputs: ["model", "of", "rival"],
  // A model of real orders has long coefficients, and its user has other questions.
  applies: ({ exact, system, timed }) =>
    exact && !timed && system!.stops.length * system!.names.length <= limits.formulaUnknowns,
  controls: () => [{ label: "Exhaustive service against", option: "rival", choices: RIVALS }],
  takesOverload: true,
  build,
};
