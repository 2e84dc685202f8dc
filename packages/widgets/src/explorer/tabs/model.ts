// The tabs that show the model as a whole: over the load, by queue, and over time.
import type { AnyModel, AnyPolicy, Contender, Simulation } from "@sojourn/core";
import {
  isExact,
  oneOfEachKind,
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
import {
  COMPARED,
  compared,
  note,
  pointsOf,
  report,
  type Tab,
  type TabContext,
  type TabContent,
} from "./context";

/** About a second of simulation. */
const SIMULATED_CUSTOMERS = 3e6;
const SWEPT_BATCHES = 50_000;

/** The cards' result for the model's own discipline, so that a tab's estimates are theirs. */
export function* ownResult(ctx: TabContext): Task<Contender<AnyModel> | undefined> {
  const { results } = yield* compared(ctx);
  return results.find(({ discipline }) => discipline === policyOf(ctx.compiled.system));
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

function* curves(ctx: TabContext): Task<TabContent> {
  const { measure, of, results } = yield* compared(ctx);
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
    ? {
        load: [...loads, ...beyond],
        measure,
        of,
        asymptotes: ctx.options.asymptotes && !ctx.options.relative,
      }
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
    reports: [{ tables: [], warnings: oneOfEachKind(sweep.warnings) }],
    data: [...report(sweep).tables, ...(options.asymptotes ? [pointsOf(figure)] : [])],
  };
}

export const compareTab: Tab = {
  label: "Disciplines",
  inputs: [...COMPARED, "relative", "asymptotes"],
  controls: ({ exact, options }) => [
    { label: "Relative to the best", option: "relative" },
    exact && !options.relative && { label: "Asymptotes", option: "asymptotes" },
  ],
  build: curves,
};

function* queues(ctx: TabContext): Task<TabContent> {
  const { model, system } = ctx.compiled;
  const own = yield* ownResult(ctx);
  if (own && isExact(system)) {
    const { solution } = own;
    const reports = [solution.queues, ...(solution.classes ? [solution.classes] : [])].map(report);
    return { figures: [plotQueues(solution), plotRing(model)], reports };
  }
  const simulation = own?.simulation ?? (yield* simulationOf(ctx, model));
  return {
    figures: [plotRing(model)],
    reports: [report(simulation), note("This model has no exact answer, so these are simulated.")],
  };
}

export const queuesTab: Tab = { label: "Queues", inputs: COMPARED, build: queues };

function* timeline({ compiled, options, memo }: TabContext): Task<TabContent> {
  const { model } = compiled;
  const { seed } = options;
  const [traced] = yield* memo.get("Following some orders", [model, seed], () =>
    stage({ name: "Tracing", inputs: [seed], run: () => trace(model, { seed }) }),
  );
  return { figures: [plotTrace(traced)], reports: [], data: [...report(traced).tables] };
}

export const timelineTab: Tab = {
  label: "Timeline",
  inputs: ["model", "seed"],
  controls: ({ options }) => [
    { label: "Another run", action: { type: "set", changes: { seed: options.seed + 1 } } },
  ],
  build: timeline,
};
