import type { AnyPolicy, Simulation } from "@sojourn/core";
import {
  asTime,
  percentileLabel,
  POLICY_LABELS,
  type Table,
  type TimeEstimates,
  withInterval,
} from "@sojourn/core/internal";
import { distributionFigure, type Drawn, drawDistributions } from "../../figures/distribution";
import { labelled } from "../../figures/distribution-series";
import type { Task } from "../compute/memo";
import { ownSolution, simulationOf } from "./model";
import { report, type TabContext, type TabContent } from "./context";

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

export function* distributionTab(ctx: TabContext): Task<TabContent> {
  const { compiled, comparison, options, simulate, memo } = ctx;
  const { of } = options;
  const own = ownSolution(ctx);
  const solutions =
    own && !options.allDisciplines
      ? [own]
      : comparison.results.flatMap(({ solution, basis }) => (basis ? [] : solution));
  const drawn = yield* memo.get(
    "Drawing the distribution",
    [compiled.model, solutions.length, of],
    () =>
      drawDistributions(
        solutions.map((one) => labelled(one, of)),
        PERCENTILES,
      ),
  );
  const simulations: Simulation<AnyPolicy>[] = comparison.results.flatMap(
    ({ simulation }) => simulation ?? [],
  );
  for (const { model } of simulate ? solutions : []) {
    simulations.push(yield* simulationOf(ctx, model));
  }

  const show = drawn.length === 0 && options.show === "density" ? "cdf" : options.show;
  const quiet = drawn.map((one) => ({ ...one, curve: { ...one.curve, assumptions: [] } }));
  const warnings = [
    ...drawn.flatMap(({ curve }) => curve.warnings),
    ...simulations.flatMap((simulation) => simulation.warnings),
  ];
  const notes = [
    ...(simulations.length > 0 ? ["Simulated values come with their 95% intervals."] : []),
    ...compiled.assumptions,
  ];
  return {
    figures: [distributionFigure(quiet, simulations, { show, of })],
    reports: [{ tables: [percentileTable(ctx, drawn, simulations)], warnings, notes }],
    data: drawn.map(({ label, curve }) => ({ ...report(curve).tables[0], title: label })),
  };
}
