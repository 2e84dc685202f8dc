// Even Plotly's quickest update recomputes all its defaults, which takes half of a drag's time. So
// a cursor trace is moved directly, both in the SVG and in Plotly's private data.
import type { Attributes } from "../protocol/mime";

interface Axis {
  c2p(value: number): number;
}

/** Plotly's private fields on a drawn plot. */
interface Drawn extends HTMLElement {
  data?: Attributes[];
  calcdata?: { x: number; y: number }[][];
  _fullData?: Attributes[];
  _fullLayout?: { xaxis?: Axis; yaxis?: Axis };
}

/** Moves trace `k` to the points of `trace`. Returns false if the plot needs a full redraw. */
export function moveCursor(node: Drawn, k: number, trace: Attributes): boolean {
  const { x, y } = trace as Record<string, number[]>;
  const { xaxis, yaxis } = node._fullLayout ?? {};
  const full = node._fullData?.[k];
  const kept = node.calcdata?.[k];
  const group = full && node.querySelector(`.scatterlayer .trace${full.uid}`);
  if (!group || !xaxis?.c2p || !yaxis?.c2p || kept?.length !== x.length) return false;
  const places = x.map((across, at) => `${xaxis.c2p(across)},${yaxis.c2p(y[at])}`);
  const points = group.querySelectorAll(".point");
  const line = group.querySelector(".js-line");
  if (!(line || points.length === x.length) || ![...x, ...y].every(Number.isFinite)) return false;
  points.forEach((point, at) => point.setAttribute("transform", `translate(${places[at]})`));
  line?.setAttribute("d", `M${places.join("L")}`);
  kept.forEach((point, at) => Object.assign(point, { x: x[at], y: y[at] }));
  for (const copy of [full, node.data![k]]) Object.assign(copy, { x, y });
  return true;
}
