import { sum } from "./arrays";

/** The nodes of the 4-point Gauss–Lobatto rule and its Kronrod extension, on [−1, 1], with both rules' weights. */
const NODES = [-1, -Math.sqrt(2 / 3), -Math.sqrt(1 / 5), 0, Math.sqrt(1 / 5), Math.sqrt(2 / 3), 1];
const KRONROD = [77, 432, 625, 672, 625, 432, 77].map((weight) => weight / 1470);
const LOBATTO = [1, 0, 5, 0, 5, 0, 1].map((weight) => weight / 6);

const FIRST_PANELS = 12;
const MOST_PANELS = 20_000;

interface Panel {
  from: number;
  to: number;
  value: number;
  error: number;
}

/**
 * The integral of a function that is not negative, to a relative `tolerance`, after Gander and
 * Gautschi (2000). The rules include each panel's ends, so a step is never missed.
 */
export function integrate(
  f: (x: number) => number,
  from: number,
  to: number,
  tolerance: number,
): { value: number; error: number } {
  const panelOf = (from: number, to: number): Panel => {
    const half = (to - from) / 2;
    let value = 0;
    let rough = 0;
    for (let k = 0; k < NODES.length; k++) {
      const y = half * f(from + half * (1 + NODES[k]));
      value += KRONROD[k] * y;
      rough += LOBATTO[k] * y;
    }
    return { from, to, value, error: Math.abs(value - rough) };
  };
  const cut = (k: number): number => from + ((to - from) * k) / FIRST_PANELS;
  let panels = Array.from({ length: FIRST_PANELS }, (_, k) => panelOf(cut(k), cut(k + 1)));
  for (;;) {
    const value = sum(panels.map((panel) => panel.value));
    const error = sum(panels.map((panel) => panel.error));
    if (!(error > tolerance * value) || panels.length > MOST_PANELS) return { value, error };
    const average = error / panels.length;
    panels = panels.flatMap((panel) => {
      const middle = (panel.from + panel.to) / 2;
      if (panel.error < average / 2) return panel;
      return [panelOf(panel.from, middle), panelOf(middle, panel.to)];
    });
  }
}
