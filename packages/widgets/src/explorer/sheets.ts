import type { AnyModel, AnyPolicy, Simulation, Solution } from "@sojourn/core";
import {
  capacityWork,
  crossoversWork,
  formatNumber,
  isExact,
  loadLabel,
  obstacleOf,
  optimizeWork,
  pairsModel,
  percentileLabel,
  POLICY_LABELS,
  policyOf,
  type Report,
  reportOf,
  sensitivityWork,
  simulateWork,
  type TimeEstimates,
  stage,
  sum,
  sweepGridWork,
  sweepWork,
  type Table,
  tabulate,
  trace,
  withDiscipline,
  withInterval,
  withLoad,
  type Work,
} from "@sojourn/core/internal";
import {
  distributionFigure,
  type Drawn,
  drawDistributions,
  labelled,
} from "../figures/distribution";
import { plotGrid } from "../figures/grid";
import { plotQueues, plotRing } from "../figures/queues";
import { plotSensitivity } from "../figures/sensitivity";
import { plotSweep } from "../figures/sweep";
import { plotTrace } from "../figures/trace";
import type { ExplorerTab } from "./contract";
import type { Scene, Sheet } from "./scene";

const PERCENTILES = [0.5, 0.9, 0.95, 0.99];
/** About a second of simulation. */
const SIMULATED_CUSTOMERS = 3e6;
const SWEPT_BATCHES = 50_000;

const report = (result: object): Report => reportOf(result)!;
const note = (text: string): Report => ({ tables: [], notes: [text] });

function whyNotExact({ compiled }: Scene): string {
  const [field, value] = obstacleOf(compiled.system)!;
  return `There is no exact answer where ${field} is ${value}.`;
}

/** The model's own exact solution, if it has one. */
function ownSolution({ compiled, comparison }: Scene): Solution<AnyModel> | undefined {
  if (!isExact(compiled.system)) return undefined;
  return comparison.results.find(({ discipline }) => discipline === policyOf(compiled.system))
    ?.solution;
}

/** The model without its traffic, for results that do not depend on it. */
function atAnyLoad({ compiled }: Scene): AnyModel {
  const { model, system } = compiled;
  return withLoad(
    policyOf(system) === "mixed" || !isExact(system) ? model : withDiscipline(model, "exhaustive"),
    1e-9,
  );
}

function simulationOf(
  { compiled, settings, memo }: Scene,
  model: AnyModel,
  name: string,
): Work<Simulation<AnyPolicy>> {
  const batches = Number(
    (SIMULATED_CUSTOMERS / sum(compiled.system.batches.meanCount)).toPrecision(1),
  );
  const options = { batches: Math.max(1000, batches), seed: settings.seed };
  return memo.get(`simulation ${name}`, [model, options], () => simulateWork(model, options));
}

function* compareSheet(scene: Scene): Work<Sheet> {
  const { measure, results } = scene.comparison;
  const { load } = scene.compiled.system;
  const exact = isExact(scene.compiled.system);
  const points = typeof measure === "object" || !exact ? 14 : 40;
  const loads = tabulate(points + 1, (k) =>
    Number((0.5 - 0.48 * Math.cos((Math.PI * k) / points)).toFixed(4)),
  );
  const beyond =
    load > 0.98 ? [0.99, 0.995, 0.999].filter((high, k) => k === 0 || load > high - 0.005) : [];
  const [model, options] = [
    atAnyLoad(scene),
    exact
      ? { load: [...loads, ...beyond], measure }
      : { load: loads.filter((one) => one < 0.9), measure, batches: SWEPT_BATCHES },
  ];
  const sweep = yield* scene.memo.get("sweep", [model, options], () => sweepWork(model, options));
  const figure = plotSweep(
    { ...sweep, assumptions: [] },
    { relative: scene.settings.relative, mark: { at: load, results } },
  );
  return {
    figures: [figure.withLayout({ xaxis: { range: [0, 1] } })],
    reports: [],
    data: [...report(sweep).tables],
  };
}

function* queuesSheet(scene: Scene): Work<Sheet> {
  const { model } = scene.compiled;
  const solution = ownSolution(scene);
  if (solution) {
    return { figures: [plotQueues(solution), plotRing(model)], reports: [report(solution.queues)] };
  }
  return {
    figures: [plotRing(model)],
    reports: [
      report(yield* simulationOf(scene, model, "own")),
      note(`${whyNotExact(scene)} These are simulated.`),
    ],
  };
}

function percentileTable(
  drawn: readonly Drawn[],
  simulations: readonly Simulation<AnyPolicy>[],
): Table {
  const exact = drawn.map(({ label, distribution, percentiles }) => [
    label,
    distribution.mean,
    ...percentiles.map(({ time }) => time),
  ]);
  const simulated = simulations.map(({ discipline, sojourn }) => [
    `${POLICY_LABELS[discipline]}, simulated`,
    withInterval(sojourn.mean, sojourn.meanInterval),
    ...PERCENTILES.map((quantile) => {
      const { value, interval } = (sojourn as TimeEstimates).measure({ quantile });
      return interval.warning ? null : withInterval(value, interval);
    }),
  ]);
  return {
    columns: ["Discipline", "Mean", ...PERCENTILES.map(percentileLabel)],
    rows: [...exact, ...simulated],
  };
}

function* distributionSheet(scene: Scene): Work<Sheet> {
  const { compiled, comparison, settings, requests, memo } = scene;
  const own = ownSolution(scene);
  const solutions =
    own && !settings.allDisciplines
      ? [own]
      : comparison.results.flatMap(({ solution, basis }) => (basis ? [] : solution));
  const drawn = yield* memo.get("distribution", [compiled.model, solutions.length], () =>
    drawDistributions(
      solutions.map((one) => labelled(one)),
      PERCENTILES,
    ),
  );
  const simulations: Simulation<AnyPolicy>[] = comparison.results.flatMap(
    ({ simulation }) => simulation ?? [],
  );
  for (const { model, discipline } of requests.simulate ? solutions : []) {
    simulations.push(yield* simulationOf(scene, model, discipline));
  }

  const show = drawn.length === 0 && settings.show === "density" ? "cdf" : settings.show;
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
    figures: [distributionFigure(quiet, simulations, { show })],
    reports: [{ tables: [percentileTable(drawn, simulations)], warnings, notes }],
    data: drawn.map(({ label, curve }) => ({ ...report(curve).tables[0], title: label })),
  };
}

function* timelineSheet({ compiled, settings }: Scene): Work<Sheet> {
  const [timeline] = yield* stage({
    name: "Tracing",
    inputs: [settings.seed],
    run: (seed) => trace(compiled.model, { seed }),
  });
  return { figures: [plotTrace(timeline)], reports: [], data: [...report(timeline).tables] };
}

function* mapSheet({ compiled, settings, memo }: Scene): Work<Sheet> {
  const measure = settings.measure === "variance" ? "variance" : "mean";
  const grid = yield* memo.get("map", measure, () =>
    sweepGridWork((load, switchover) => pairsModel({ load, service: 1, switchover }), {
      x: { from: 0.02, to: 0.98, points: 33, label: loadLabel() },
      y: { from: 0.025, to: 1.2, points: 48, label: "Switch-over / service, s/b" },
      disciplines: ["exhaustive", "locally-gated"],
      measure,
    }),
  );
  const { load, s, b } = compiled.system;
  const pairs = pairsModel({ load, service: b[0], switchover: s[0] });
  const shape = ({ queues, batches, route, travel }: AnyModel): string =>
    JSON.stringify([
      queues.map(({ service, switchover }) => [service, switchover]),
      batches,
      route,
      travel,
    ]);
  const map = plotGrid(grid);
  const onMap = shape(pairs) === shape(compiled.model);
  const here = {
    name: `This model, s/b = ${formatNumber(s[0] / b[0], 3)}`,
    x: [load],
    y: [s[0] / b[0]],
    style: "points",
  } as const;
  const rows = grid.y.values.flatMap((y, r) =>
    grid.x.values.map((x, c) => [x, y, ...grid.series.map(({ values }) => values[r][c])]),
  );
  return {
    figures: [onMap ? map.withSeries(here) : map],
    reports: [
      note(
        `The ${measure} of T for the paper's two exponential queues, whose customers come in pairs. Click a point to load that model.`,
      ),
    ],
    data: [
      {
        columns: [
          grid.x.label,
          grid.y.label,
          ...grid.series.map(({ discipline }) => POLICY_LABELS[discipline]),
        ],
        rows,
      },
    ],
  };
}

function* decideSheet(scene: Scene): Work<Sheet> {
  const { compiled, comparison, requests, products, memo } = scene;
  const { model } = compiled;
  const { measure } = comparison;
  const { optimize, target } = requests;
  if (!ownSolution(scene)) {
    return {
      figures: [],
      reports: [note(`${whyNotExact(scene)} A search needs one.`)],
    };
  }
  const sheet: Sheet = { figures: [], reports: [] };
  if (optimize) {
    const options = optimize.allocation
      ? { over: "allocation" as const, products, measure }
      : { measure };
    const result = yield* memo.get("optimum", [model, optimize, measure], () =>
      optimizeWork(model, options),
    );
    sheet.reports.push(report(result));
    if (result.after < result.before) sheet.proposal = result.model;
    const moves = result.allocation?.moves.map(({ product, from, to }) => [product, from, to]);
    if (moves) sheet.data = [{ columns: ["Product", "From", "To"], rows: moves }];
  }
  if (target !== undefined) {
    sheet.reports.push(
      report(
        yield* memo.get("capacity", [model, target, measure], () =>
          capacityWork(model, { target, measure }),
        ),
      ),
    );
  }
  const responses = yield* memo.get("sensitivity", model, () => sensitivityWork(model));
  sheet.reports.push(
    report(yield* memo.get("crossovers", atAnyLoad(scene), () => crossoversWork(atAnyLoad(scene)))),
  );
  return {
    ...sheet,
    figures: [plotSensitivity(responses)],
    data: [...(sheet.data ?? []), ...report(responses).tables],
  };
}

export const SHEETS: Record<ExplorerTab, (scene: Scene) => Work<Sheet>> = {
  compare: compareSheet,
  queues: queuesSheet,
  distribution: distributionSheet,
  timeline: timelineSheet,
  map: mapSheet,
  decide: decideSheet,
};
