import type { AnyModel } from "@sojourn/core";
import {
  formatNumber,
  loadLabel,
  pairsModel,
  sweepGridWork,
  timeSymbol,
} from "@sojourn/core/internal";
import { plotGrid } from "../../figures/grid";
import type { Task } from "../compute/memo";
import { note, report, type Tab, type TabContext, type TabContent } from "./context";

function* build({ compiled, options, memo }: TabContext): Task<TabContent> {
  const measure = options.measure === "variance" ? "variance" : "mean";
  const { of } = options;
  const grid = yield* memo.get("Drawing the map", [measure, of], () =>
    sweepGridWork((load, switchover) => pairsModel({ load, service: 1, switchover }), {
      x: { from: 0.02, to: 0.98, points: 33, label: loadLabel() },
      y: { from: 0.025, to: 1.2, points: 48, label: "Switch-over / service, s/b" },
      disciplines: ["exhaustive", "locally-gated"],
      measure,
      of,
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
  return {
    figures: [onMap ? map.withSeries(here) : map],
    reports: [
      note(
        `The ${measure} of ${timeSymbol(of)} for the paper's two exponential queues, whose customers come in pairs. Click a point to load that model.`,
      ),
    ],
    data: [...report(grid).data!()],
  };
}

export const mapTab: Tab = {
  label: "Figure 4 map",
  inputs: ["model", "measure", "of"],
  applies: ({ system }) => !system?.timeUnit,
  build,
};
