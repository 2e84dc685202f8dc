import assert from "node:assert/strict";

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function timed(action) {
  const start = performance.now();
  const result = await action();
  return { result, ms: performance.now() - start };
}

/**
 * The median milliseconds of each action. They take turns, so that a slow spell of the machine
 * falls on all alike, and the first `warmups` rounds are not counted.
 */
export async function race(actions, { rounds = 7, warmups = 2 } = {}) {
  const times = actions.map(() => []);
  for (let round = -warmups; round < rounds; round++) {
    for (const [k, action] of actions.entries()) {
      const { ms } = await timed(action);
      if (round >= 0) times[k].push(ms);
    }
  }
  return times.map(median);
}

/** No time is worth reporting for a wrong answer. */
export function agree(ours, theirs, tolerance) {
  assert.ok(Math.abs(ours / theirs - 1) <= tolerance, `The answers differ: ${ours} and ${theirs}.`);
}

export const short = (value) =>
  Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 6 });

export const duration = (ms) => (ms >= 1000 ? `${short(ms / 1000)} s` : `${short(ms)} ms`);

export const peakMegabytes = () => process.resourceUsage().maxRSS / 1024;

/** Prints one row of the results. */
export function report(work, value, { unit = "×", atLeast, atMost, detail = "" }) {
  const met = atLeast === undefined ? value <= atMost : value >= atLeast;
  const target = atLeast === undefined ? `≤ ${short(atMost)}` : `≥ ${short(atLeast)}`;
  const goal = atMost === Infinity ? "none" : target + unit;
  console.log(
    `| ${work} | ${short(value)}${unit} | ${goal}${met ? "" : ", **missed**"} | ${detail} |`,
  );
}
