import type { AnyPolicy, Simulation } from "@sojourn/core";
import {
  asTime,
  isExact,
  percentileLabel,
  POLICY_LABELS,
  type Table,
  type TimeEstimates,
  withInterval,
  type Work,
} from "@sojourn/core/internal";
import { distributionFigure, type Drawn, drawDistributions } from "../../figures/distribution";
import { type Labelled, labelled } from "../../figures/distribution-series";
import type { Task } from "../compute/memo";
import { ownResult, simulationOf } from "./model";
import {
  COMPARED,
  compared,
  pointsOf,
  report,
  type Tab,
  type TabContext,
  type TabContent,
} from "./context";

const PERCENTILES = [0.5, 0.9, 0.95, 0.99];

function percentileTable(
  { options: { of }, compiled: { model } }: TabContext,
  drawn: readonly Drawn[],
  simulations: readonly Simulation<AnyPolicy>[],
): Table {
  const exact = drawn.map(({ label, distribution, percentiles }) => [
    label,
    distribution.mean,
    ...percentiles.map(({ time }) => time),
  ]);
  const simulated = simulations.map(({ discipline, [of]: time }) => [
    `${POLICY_LABELS[discipline]}, simulated`,
    withInterval(time.mean, time.meanInterval),
    ...PERCENTILES.map((quantile) => {
      const { value, interval } = (time as TimeEstimates).measure({ quantile });
      return interval.warning ? null : withInterval(value, interval);
    }),
  ]);
  return {
    columns: ["Discipline", "Mean", ...PERCENTILES.map(percentileLabel)],
    rows: [...exact, ...simulated].map((row) => row.map((cell) => asTime(cell, model.timeUnit))),
  };
}

/** How far out the far tail is drawn. */
const FAR = 1e-12;

function* farOut(subjects: readonly Labelled[]): Work<Drawn[]> {
  let end = 0;
  for (const { distribution } of subjects) {
    const level = distribution.whyInfinite(8) ? 1e-5 : FAR;
    const [{ value }] = yield* distribution.estimateWork("inverseTail", [level], {});
    end = Math.max(end, value);
  }
  return yield* drawDistributions(subjects, PERCENTILES, end, { tolerance: 1e-6 });
}

function* build(ctx: TabContext): Task<TabContent> {
  const { compiled, options, requests, memo } = ctx;
  const { of } = options;
  const own = yield* ownResult(ctx);
  const results = own && !options.allDisciplines ? [own] : (yield* compared(ctx)).results;
  const solutions = results.flatMap(({ solution, basis }) => (basis ? [] : solution));
  const isFar = options.farTail && options.show === "tail" && isExact(compiled.system);
  const subjects = solutions.map((one) => labelled(one, of));
  const drawn = yield* memo.get(
    "Drawing the distribution",
    [compiled.model, solutions.length, of, isFar],
    () => (isFar ? farOut(subjects) : drawDistributions(subjects, PERCENTILES)),
  );
  const simulations: Simulation<AnyPolicy>[] = results.flatMap(
    ({ simulation }) => simulation ?? [],
  );
  for (const { model } of requests.includes("simulate") ? solutions : []) {
    simulations.push(yield* simulationOf(ctx, model));
  }

  const show = options.show === "density" && !isExact(compiled.system) ? "cdf" : options.show;
  const quiet = drawn.map((one) => ({
    ...one,
    curve: { ...one.curve, assumptions: [] },
    // On the far tail's scale, the labels of the lower percentiles would overlap.
    percentiles: isFar ? one.percentiles.slice(-1) : one.percentiles,
  }));
  const warnings = [
    ...drawn.flatMap(({ curve }) => curve.warnings),
    ...simulations.flatMap((simulation) => simulation.warnings),
  ];
  const notes = simulations.length > 0 ? ["Simulated values come with their 95% intervals."] : [];
  const to = isFar ? drawn[0].curve.times.at(-1) : undefined;
  const figure = distributionFigure(quiet, simulations, { show, of, to });
  return {
    figures: [figure],
    reports: [{ tables: [percentileTable(ctx, drawn, simulations)], warnings, notes }],
    data: [
      ...drawn.map(({ label, curve }) => ({ ...report(curve).tables[0], title: label })),
      ...(simulations.length > 0 ? [pointsOf(figure)] : []),
    ],
  };
}

export const distributionTab: Tab = {
  label: "Distribution",
  inputs: [...COMPARED, "show", "farTail", "allDisciplines", "simulate"],
  controls: ({ exact, options: { show } }) => [
    {
      label: "Function",
      option: "show",
      choices: { cdf: "Distribution", tail: "Tail", ...(exact && { density: "Density" }) },
    },
    exact && show === "tail" && { label: "Far tail", option: "farTail" },
    { label: "All disciplines", option: "allDisciplines" },
    exact && show !== "density" && { label: "Check by simulation", action: { type: "simulate" } },
  ],
  build,
};
