// The tabs that show the model as a whole: over the load, by queue, and over time.
import type { AnyModel, AnyPolicy, Simulation, Solution } from "@sojourn/core";
import {
  isExact,
  obstacleOf,
  policyOf,
  simulateWork,
  stage,
  sum,
  sweepWork,
  tabulate,
  trace,
  withDiscipline,
  withLoad,
} from "@sojourn/core/internal";
import { plotQueues, plotRing } from "../../figures/queues";
import { plotSweep } from "../../figures/sweep";
import { plotTrace } from "../../figures/trace";
import type { Task } from "../compute/memo";
import { note, report, type TabContext, type TabContent } from "./context";

/** About a second of simulation. */
const SIMULATED_CUSTOMERS = 3e6;
const SWEPT_BATCHES = 50_000;

function whyNotExact({ compiled }: TabContext): string {
  const [field, value] = obstacleOf(compiled.system)!;
  return `There is no exact answer where ${field} is ${value}.`;
}

export function ownSolution({ compiled, comparison }: TabContext): Solution<AnyModel> | undefined {
  if (!isExact(compiled.system)) return undefined;
  return comparison.results.find(({ discipline }) => discipline === policyOf(compiled.system))
    ?.solution;
}

/** The model at a fixed tiny load: a stable cache key for results that do not depend on load. */
export function atAnyLoad({ compiled }: TabContext): AnyModel {
  const { model, system } = compiled;
  return withLoad(
    policyOf(system) === "mixed" || !isExact(system) ? model : withDiscipline(model, "exhaustive"),
    1e-9,
  );
}

export function simulationOf(
  { compiled, options: { seed }, memo }: TabContext,
  model: AnyModel,
): Task<Simulation<AnyPolicy>> {
  const batches = Number(
    (SIMULATED_CUSTOMERS / sum(compiled.system.batches.meanCount)).toPrecision(1),
  );
  const options = { batches: Math.max(1000, batches), seed };
  return memo.get("Simulating", [model, options], () => simulateWork(model, options), 4);
}

export function* compareTab(ctx: TabContext): Task<TabContent> {
  const { measure, of, results } = ctx.comparison;
  const { load } = ctx.compiled.system;
  const exact = isExact(ctx.compiled.system);
  const points = typeof measure === "object" || !exact ? 14 : 40;
  const loads = tabulate(points + 1, (k) =>
    Number((0.5 - 0.48 * Math.cos((Math.PI * k) / points)).toFixed(4)),
  );
  const beyond =
    load > 0.98 ? [0.99, 0.995, 0.999].filter((high, k) => k === 0 || load > high - 0.005) : [];
  const model = atAnyLoad(ctx);
  const options = exact
    ? { load: [...loads, ...beyond], measure, of }
    : { load: loads.filter((one) => one < 0.9), measure, of, batches: SWEPT_BATCHES };
  const sweep = yield* ctx.memo.get("Drawing the curves over the load", [model, options], () =>
    sweepWork(model, options),
  );
  const figure = plotSweep(
    { ...sweep, warnings: [], assumptions: [] },
    { relative: ctx.options.relative, mark: { at: load, results } },
  );
  return {
    figures: [figure.withLayout({ xaxis: { range: [0, 1] } })],
    reports: [{ tables: [], warnings: sweep.warnings }],
    data: [...report(sweep).tables],
  };
}

export function* queuesTab(ctx: TabContext): Task<TabContent> {
  const { model } = ctx.compiled;
  const solution = ownSolution(ctx);
  if (solution) {
    return { figures: [plotQueues(solution), plotRing(model)], reports: [report(solution.queues)] };
  }
  return {
    figures: [plotRing(model)],
    reports: [
      report(yield* simulationOf(ctx, model)),
      note(`${whyNotExact(ctx)} These are simulated.`),
    ],
  };
}

export function* timelineTab({ compiled, options, memo }: TabContext): Task<TabContent> {
  const { model } = compiled;
  const { seed } = options;
  const [timeline] = yield* memo.get("Following some orders", [model, seed], () =>
    stage({ name: "Tracing", inputs: [seed], run: () => trace(model, { seed }) }),
  );
  return { figures: [plotTrace(timeline)], reports: [], data: [...report(timeline).tables] };
}
