import type { Boundary, ClosedForm, LoadFormula, Policy } from "@sojourn/core";
import {
  checkOptions,
  isRecord,
  loadLabel,
  POLICY_LABELS,
  quote,
  reject,
  reportOf,
  reportText,
  tabulate,
} from "@sojourn/core/internal";
import {
  type Attributes,
  axisTitled,
  type Figure,
  type FigureParts,
  LOG_AXIS,
  type PlotOptions,
  titledFigure,
  traceOf,
} from "./figure";
import { COLOURS, LIGHT, plain, seriesStyle } from "./style";
import { sortedFinite, timeAxis, timeHover } from "./time-axis";

export interface FormulaPlotOptions extends PlotOptions {
  /** What a closed form's service times and switch-overs are multiplied by. Both are 1 by default. */
  b?: number;
  s?: number;
  /** A logarithmic vertical axis. By default, where the values span more than a factor of 30. */
  log?: boolean;
}

type Drawable = ClosedForm | LoadFormula;

const POINTS = 96;

const isDrawable = (value: unknown): value is Drawable =>
  isRecord(value) && typeof value.at === "function";
const disciplineOf = (name: string): Policy | undefined =>
  Object.hasOwn(POLICY_LABELS, name) ? (name as Policy) : undefined;
const labelOf = (name: string): string => POLICY_LABELS[disciplineOf(name)!] ?? name;
const spansWidely = (sorted: readonly number[]): boolean =>
  sorted[0] > 0 && sorted.at(-1)! > 30 * sorted[0];

function curveParts(
  formulas: [string, Drawable][],
  { b, s, log }: FormulaPlotOptions,
): FigureParts {
  const x = tabulate(POINTS - 1, (k) => (k + 1) / 100);
  const { name: time, timeUnit } = formulas[0][1] as Partial<ClosedForm>;
  const data = formulas.map(([name, formula], k) => {
    const y = x.map((load) => formula.at(load, { b, s }));
    const discipline = disciplineOf(name);
    return {
      ...traceOf(
        { name: labelOf(name), x, y, discipline },
        discipline ? undefined : seriesStyle(k),
      ),
      ...timeHover("TIME", timeUnit, y, "%{y:.6~g}"),
    };
  });
  const all = sortedFinite(data.flatMap(({ y }) => y));
  const isLog = log ?? spansWidely(all);
  const label = time ? `Mean ${time[0].toLowerCase()}${time.slice(1)}` : "Value";
  const layout = {
    hovermode: "x unified",
    xaxis: axisTitled(loadLabel(timeUnit), { range: [0, 1] }),
    yaxis: axisTitled(label, {
      ...(isLog ? LOG_AXIS : { rangemode: "tozero" }),
      ...timeAxis(timeUnit, all, { log: isLog }),
    }),
  };
  return {
    data,
    layout,
    words: [`${label} against the load: ${formulas.map(([name]) => labelOf(name)).join(", ")}.`],
  };
}

/** Each rival's region of load and s/b is shaded in its colour. */
function boundaryParts(boundary: Boundary, { log }: FormulaPlotOptions): FigureParts {
  const { between, regions, tie } = boundary;
  const pieces = regions.map(({ from, to, below, above }) => {
    // Short of the ends, where the tie may be 0 or infinite.
    const x = tabulate(
      POINTS,
      (k) => from + (to - from) * (0.5 - 0.4999 * Math.cos((Math.PI * k) / (POINTS - 1))),
    );
    return { x, below, above, ties: below === above ? [] : x.map((load) => tie!.at(load)) };
  });
  const ties = sortedFinite(pieces.flatMap((piece) => piece.ties));
  const middle = ties[ties.length >> 1] ?? 1;
  const shown = sortedFinite([
    1,
    ...ties.filter((ratio) => ratio > middle / 100 && ratio < 100 * middle),
  ]);
  const isLog = log ?? spansWidely(shown);
  const [bottom, top] = [isLog ? shown[0] / 2 : 0, (isLog ? 2 : 1.4) * shown.at(-1)!];
  const inLegend = new Set<string>();
  const shaded = (name: string | null, x: number[], y: number[], edge: number): Attributes[] => {
    if (name === null) return [];
    const discipline = disciplineOf(name);
    const showlegend = !inLegend.has(name);
    inLegend.add(name);
    return [
      {
        type: "scatter",
        mode: "none",
        name: plain(`${labelOf(name)} is best`),
        legendgroup: String(between.indexOf(name)),
        showlegend,
        hoverinfo: "skip",
        x: [...x, x.at(-1), x[0]],
        y: [...y, edge, edge],
        fill: "toself",
        fillcolor: discipline ? COLOURS[discipline] : seriesStyle(between.indexOf(name)).color,
        opacity: 0.3,
      },
    ];
  };
  const data = pieces.flatMap(({ x, below, above, ties: own }) => {
    const y = x.map((_, k) => Math.max(bottom, Math.min(top, own[k] ?? top)));
    return [...shaded(below, x, y, bottom), ...(own.length > 0 ? shaded(above, x, y, top) : [])];
  });
  pieces
    .filter((piece) => piece.ties.length > 0)
    .forEach(({ x, ties: y }, k) =>
      data.push({
        ...traceOf({ name: "They tie", x, y }, { color: LIGHT.ink }),
        showlegend: k === 0,
        hovertemplate: "s/b = %{y:.6~g}<extra></extra>",
      }),
    );
  const asGiven = traceOf({ name: "The model as it is", x: [0, 1], y: [1, 1] });
  data.push({
    ...asGiven,
    line: { color: LIGHT.muted, width: 1, dash: "2px,3px" },
    hoverinfo: "skip",
  });
  const layout = {
    xaxis: axisTitled(loadLabel(boundary.timeUnit), { range: [0, 1] }),
    yaxis: axisTitled(
      "Switch-overs against services, s/b",
      isLog ? { ...LOG_AXIS, range: [bottom, top].map(Math.log10) } : { range: [0, top] },
    ),
  };
  return { data, layout, words: [reportText({ ...reportOf(boundary)!, notes: [], warnings: [] })] };
}

/**
 * Plots closed forms along the load, or the regions in which each side of a boundary is best.
 * @param subject - The result of `closedForm` or `boundary`, or several formulas by name. A discipline's name gives its colour.
 * @param options - By default `b` and `s` are 1, and `log` is true if values span over 30-fold.
 * @throws InputError if `subject` is anything else, or an option is invalid.
 * @example plotFormula(boundary(model));
 */
export function plotFormula(
  subject: Boundary | ClosedForm | LoadFormula | Readonly<Record<string, ClosedForm | LoadFormula>>,
  options: FormulaPlotOptions = {},
): Figure {
  checkOptions(options, ["title", "b", "s", "log"]);
  const { title } = options;
  if (Array.isArray((subject as Partial<Boundary>)?.regions)) {
    checkOptions(options, ["title", "log"]);
    const boundary = subject as Boundary;
    return titledFigure(title, boundaryParts(boundary, options), boundary);
  }
  const formulas = isDrawable(subject) ? [["Formula", subject]] : Object.entries(subject ?? {});
  if (formulas.length === 0 || !formulas.every(([, formula]) => isDrawable(formula))) {
    reject(
      "subject",
      `is ${quote(subject)}. Give the result of closedForm or boundary, or several formulas by name.`,
    );
  }
  return titledFigure(
    title,
    curveParts(formulas as [string, Drawable][], options),
    {},
    !isDrawable(subject),
  );
}
