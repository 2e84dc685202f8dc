import assert from "node:assert/strict";
import * as present from "sojourn/core";
import { duration, race, report } from "./measure.mjs";
import { RELEASE, releasedCore } from "./release.mjs";

const released = releasedCore();
export const QUIET = { onProgress() {} };

export const percentileOf =
  (model, of = "sojourn") =>
  (core = present) => [core.solve(model)[of].estimate("quantile", 0.95, QUIET)];

/**
 * Reports how many times quicker `work` is than in the first release. It gives values with their
 * errors: ours must have converged, and the two must agree within them.
 */
export async function speedUp(name, work, atLeast, { rounds = 1 } = {}) {
  let theirs;
  const ours = work(present);
  const sides = [() => work(present), () => (theirs = work(released)), () => work(present)];
  const [before, then, after] = await race(sides, { rounds, warmups: Number(rounds > 1) });
  ours.forEach(({ value, error, converged }, k) => {
    assert.ok(converged, `${name}: ${value} ± ${error} has not converged.`);
    assert.ok(
      Math.abs(value - theirs[k].value) <= error + theirs[k].error,
      `${name}: ${value} is not ${theirs[k].value}.`,
    );
  });
  const now = (before + after) / 2;
  report(`${name}, against ${RELEASE}`, then / now, {
    atLeast,
    detail: `${duration(now)} against ${duration(then)}`,
  });
}
