import type { AnyModel, Measure } from "@sojourn/core";
import {
  asRate,
  asTime,
  BATCH_TIMES,
  type Cell,
  compile,
  durationLabel,
  type ExactDistribution,
  labelOf,
  listOf,
  POLICY_LABELS,
  policyOf,
  queueNames,
  rounded,
  slotsLabel,
  stopName,
  type Table,
  tabulate,
  timeName,
  totalRate,
} from "@sojourn/core/internal";
import { plotSeries, type Series } from "../../figures/figure";
import { timeAxis } from "../../figures/time-axis";
import { capitalised, termsOf } from "../terms";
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

const NAMES = ["Kept scenario", "Present"];
const MEASURES: Measure[] = ["mean", { quantile: 0.95 }];
const POINTS = 60;

/** A model's settings as table cells, keyed by their labels. */
function traitsOf(model: AnyModel): Map<string, Cell> {
  const { system } = compile(model);
  const { timeUnit, queues, route, cart } = model;
  const terms = termsOf(system);
  const names = queueNames(model);
  const stops = system.stops.map(
    (stop) =>
      stopName(stop, system) +
      (policyOf(system) === "mixed" &&
      stop.slots.some(({ discipline }) => discipline !== "exhaustive")
        ? ` (${slotsLabel(stop.slots, system).toLowerCase()})`
        : "") +
      (route && stop.dropOff ? ", drop-off" : ""),
  );
  return new Map<string, Cell>([
    [timeUnit ? "Demand" : terms.rate, asRate(Number(rounded(totalRate(system), 9)), system)],
    [terms.load, Number(rounded(system.load))],
    [`${capitalised(terms.server)}s`, system.servers],
    ["Dispatch", system.dispatch],
    ["Cart", cart ?? "no limit"],
    ["Discipline", POLICY_LABELS[policyOf(system)]],
    ...(model.priorities
      ? [["Priorities", system.priorities.join(", then ")] as [string, Cell]]
      : []),
    ["Order of service", [...new Set(system.serviceOrder)].join(", ")],
    ["Routing", typeof system.routing === "string" ? system.routing : "by chance"],
    ["When empty", system.waitsWhenEmpty ? "wait" : "walk"],
    ["Limit", model.limit ?? null],
    ["Chance", model.chance ?? null],
    ["Route", stops.join(" → ")],
    ...queues.flatMap(({ service, switchover }, i): [string, Cell][] => [
      [`${terms.service} at ${names[i]}`, durationLabel(service, timeUnit)],
      [
        `${terms.switchover} after ${names[i]}`,
        switchover === undefined || model.travel ? null : durationLabel(switchover, timeUnit),
      ],
    ]),
  ]);
}

function differences(kept: AnyModel, present: AnyModel): { tables: Table[]; notes: string[] } {
  const differ = (one: unknown, other: unknown): boolean =>
    JSON.stringify(one) !== JSON.stringify(other);
  const [before, now] = [kept, present].map(traitsOf);
  const rows = [...new Set([...before.keys(), ...now.keys()])]
    .map((trait) => [trait, before.get(trait), now.get(trait)])
    .filter(([, one, other]) => differ(one, other));
  const words = {
    batches: termsOf(present).orders,
    travel: "travel times",
    arrivals: "arrivals",
    route: "stops",
  };
  const others = (["batches", "travel", "arrivals", "route"] as const)
    .filter(
      (key) =>
        differ(kept[key], present[key]) &&
        !(key === "route" && before.get("Route") !== now.get("Route")),
    )
    .map((key) => words[key]);
  const none =
    rows.length === 0
      ? ["The present model is the kept one. Edit it, and see here what that does."]
      : [];
  return {
    tables: rows.length > 0 ? [{ columns: ["What differs", ...NAMES], rows }] : [],
    notes:
      others.length > 0
        ? [`The ${listOf(others, "and")} differ${rows.length > 0 ? " too" : ""}.`]
        : none,
  };
}

function* build(ctx: TabContext): Task<TabContent> {
  const { compiled, memo } = ctx;
  const { of } = ctx.options;
  const models = [ctx.scenario!, compiled.model];
  const { timeUnit } = compiled.model;
  const rows: Cell[][] = [];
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
  const { tables, notes } = differences(models[0], models[1]);
  return {
    figures: [figure.withLayout({ xaxis: timeAxis(timeUnit, x), yaxis: { range: [0, 1.03] } })],
    reports: [
      { tables: [{ columns: ["Measure", ...NAMES, "Now"], rows }, ...tables], warnings, notes },
    ],
    data: [pointsOf(figure)],
  };
}

export const scenarioTab: Tab = {
  label: "Scenario",
  inputs: ["model", "scenario", "of", "seed"],
  applies: ({ hasScenario }) => hasScenario,
  controls: () => [
    { label: "Go back to it", action: { type: "return" } },
    { label: "Forget it", action: { type: "drop" } },
  ],
  build,
};
