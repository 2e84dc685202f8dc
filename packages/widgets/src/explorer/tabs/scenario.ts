import type { Measure } from "@sojourn/core";
import {
  asTime,
  BATCH_TIMES,
  type Cell,
  type ExactDistribution,
  labelOf,
  onTimeCell,
  rounded,
  tabulate,
  timeName,
} from "@sojourn/core/internal";
import { plotSeries, type Series } from "../../figures/figure";
import { timeAxis } from "../../figures/time-axis";
import type { Task } from "../compute/memo";
import {
  cellOf,
  changeInWords,
  judged,
  pointsOf,
  type Tab,
  type TabContext,
  type TabContent,
} from "./context";
import { differences, NAMES } from "./differences";
import { promiseOf, REPLAYED } from "./promise";
import { replayed } from "./real-days";

const MEASURES: Measure[] = ["mean", { quantile: 0.95 }];
const POINTS = 60;

/** The share on time in the file's days, if both have the same orders and there is a promise. */
function* realDaysRow(ctx: TabContext): Task<Cell[][]> {
  const { orders, kept, scenario } = ctx;
  if (!orders?.arrivals || !kept?.sameOrders || !promiseOf(ctx).replayed) return [];
  const before = (yield* replayed(ctx, { model: scenario, roster: kept.roster })).onTime!;
  const now = (yield* replayed(ctx)).onTime!;
  const [one, other] = [before, now].map(({ share, interval }) => ({ value: share, interval }));
  return [
    ["On time, on the real days", onTimeCell(before), onTimeCell(now), changeInWords(one, other)],
  ];
}

function* build(ctx: TabContext): Task<TabContent> {
  const { compiled, memo } = ctx;
  const { of } = ctx.options;
  const models = [ctx.scenario!, compiled.model];
  const { timeUnit } = compiled.model;
  const rows = yield* realDaysRow(ctx);
  const warnings: string[] = [];
  const series: Series[] = [];
  let end = 0;
  for (const time of BATCH_TIMES) {
    for (const measure of MEASURES) {
      const both = [
        yield* judged(ctx, models[0], measure, time),
        yield* judged(ctx, models[1], measure, time),
      ];
      const cells = both.map((one) => asTime(cellOf(one), timeUnit));
      const label = labelOf({ measure, of: time, timeUnit });
      rows.push([label, ...cells, changeInWords(both[0], both[1])]);
      warnings.push(...both.flatMap((one) => one.warnings));
      if (time === of) end = Math.max(end, ...both.map(({ value }) => 1.4 * value));
    }
  }
  const x = tabulate(POINTS + 1, (k) => (k * Number(rounded(end, 2))) / POINTS);
  for (const [k, model] of models.entries()) {
    const { simulation, solution } = yield* judged(ctx, model, "mean");
    const work = (): ReturnType<ExactDistribution["curveWork"]> =>
      (solution[of] as ExactDistribution).curveWork({ times: x, tolerance: 1e-4, maxTerms: 300 });
    const curve = simulation
      ? undefined
      : yield* memo.get("Drawing the scenarios", [model, of, x], work);
    warnings.push(...(curve?.warnings ?? []));
    const y = curve?.cdf ?? x.map((time) => simulation![of].cdf(time));
    series.push({
      name: NAMES[k] + (simulation ? ", simulated" : ""),
      x,
      y,
      style: k === 0 ? "dashed" : "line",
    });
  }
  const figure = plotSeries(series, {
    xLabel: timeName(of, timeUnit),
    yLabel: "Share within this time",
  });
  const present = { roster: ctx.roster, file: ctx.file?.name, moves: ctx.file?.moves ?? 0 };
  const { tables, notes } = differences([
    { model: models[0], ...(ctx.kept ?? present) },
    { model: models[1], ...present },
  ]);
  return {
    figures: [figure.withLayout({ xaxis: timeAxis(timeUnit, x), yaxis: { range: [0, 1.03] } })],
    reports: [
      {
        tables: [
          {
            columns: [
              ctx.file?.timed ? "Measure; times are at a steady demand" : "Measure",
              ...NAMES,
              "Now",
            ],
            rows,
          },
          ...tables,
        ],
        warnings,
        notes,
      },
    ],
    data: [pointsOf(figure)],
  };
}

export const scenarioTab: Tab = {
  label: "Scenario",
  inputs: [...REPLAYED, "scenario"],
  applies: ({ hasScenario }) => hasScenario,
  controls: () => [
    { label: "Go back to it", action: { type: "return" } },
    { label: "Forget it", action: { type: "drop" } },
  ],
  build,
};
