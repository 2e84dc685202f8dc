// Progress, limits, threads and aborts, on work that takes a while.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { compare, paperModel, solve, sweep } from "sojourn/core";
import { createPool } from "sojourn/parallel";
import { describe, expect, it } from "vitest";
import { MAIN, run, scratchFolder, sojourn } from "../support/command";
import { listedWarehouse, spreadWarehouse } from "../support/warehouses.mjs";
import { SLOW } from "../support/slow";

const folder = scratchFolder();
function saved(name, model) {
  writeFileSync(join(folder, name), JSON.stringify(model));
  return join(folder, name);
}
/** Its percentile of T takes many minutes. */
const HUGE = spreadWarehouse(400);

/** The reports of some work, up to the first for which `enough` holds. */
function reportsOf(work, enough) {
  const [controller, seen] = [new AbortController(), []];
  const onProgress = (progress) =>
    seen.push(progress) && enough(progress, seen) && controller.abort();
  expect(() => work({ onProgress, signal: controller.signal })).toThrow(/aborted/);
  return seen;
}

describe("progress", () => {
  it("gives the time left, and the way round it, before any piece is done", () => {
    const [first] = reportsOf(
      (control) => solve(HUGE).sojourn.quantile(0.95, control),
      () => true,
    );
    expect(first.done).toBe(0);
    expect(first.secondsLeft).toBeGreaterThan(60);
    expect(first.advice).toMatch(/simulate with a precision of 0.01/);
  });

  it("counts the disciplines that a comparison has still to solve", () => {
    const first = (work) => reportsOf(work, () => true)[0].secondsLeft;
    const one = first((control) => solve(HUGE).sojourn.quantile(0.95, control));
    const three = first((control) => compare(HUGE, { measure: { quantile: 0.95 }, ...control }));
    expect(three / one).toBeCloseTo(3, 1);
  });

  it("comes from inside one long point of a sweep, which an abort then stops", () => {
    const options = { load: [0.5, 0.8], measure: { quantile: 0.95 } };
    const seen = reportsOf(
      (control) => sweep(HUGE, { ...options, ...control }),
      ({ secondsLeft }) => secondsLeft > 60,
    );
    expect(seen.at(-1)).toMatchObject({ stage: "Sweeping", done: 0, total: 2 });
    expect(solve(paperModel("a")).sojourn.quantile(0.5)).toBeGreaterThan(0);
  });

  it("reaches a pipe from the command, with the advice first", async () => {
    const child = spawn(process.execPath, [
      MAIN,
      "solve",
      saved("huge.json", HUGE),
      "--quantiles",
      "0.95",
    ]);
    let said = "";
    for await (const text of child.stderr) if (/left\n/.test((said += text))) break;
    child.kill("SIGINT");
    expect(said).toMatch(/^Note: .*simulate.*\nComputing probabilities, 0%, about \d+ min left\n/);
    expect((await once(child, "exit"))[1]).toBe("SIGINT");
  });
});

it("checks every limit before it computes anything", async () => {
  const path = saved("saturated.json", { ...spreadWarehouse(240), load: 0.99999 });
  const { code, stderr } = await sojourn(["solve", path, "--variance", "--quantiles", "0.95"]);
  expect(code).toBe(2);
  // The variance would have announced itself.
  expect(stderr).toMatch(/^error: .*limits.distributionLoad.*\n$/);
});

describe("helper threads", () => {
  const path = saved("warehouse.json", listedWarehouse(26, 1500));

  it("leave every digit of the command's answer as it is", SLOW, async () => {
    const parts = ["solve", path, "--quantiles", "0.5,0.95", "--variance", "--json", "--threads"];
    const [alone, helped] = [await sojourn([...parts, "1"]), await sojourn([...parts, "3"])];
    expect(JSON.parse(alone.stdout).sojourn.quantiles[1].converged).toBe(true);
    expect(helped.stdout).toBe(alone.stdout);
  });

  /** Runs a stage whose pieces take 40 ms here, and next to nothing on a helper. */
  async function helpedWith(inputs) {
    const script = `
      const { finish, stage, paperModel } = require(${JSON.stringify(resolve("dist/core/internal.js"))});
      require(${JSON.stringify(resolve("dist/parallel/internal.js"))}).useThreads(2);
      const context = { model: paperModel("a"), subject: { kind: "sojourn" }, order: 2 };
      const run = () => (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40), "here");
      const work = stage({ name: "Test", inputs: ${JSON.stringify(inputs)}, run, portable: { job: "moments", context } });
      console.log(JSON.stringify(finish(work).map((output) => output === "here")));`;
    return JSON.parse((await run(process.execPath, ["-e", script])).stdout);
  }

  it("take on pieces once the work looks long, and leave one that fails to this thread", async () => {
    const ranHere = await helpedWith([...Array(999).fill(0), 77]);
    expect(ranHere.filter((here) => !here).length).toBeGreaterThan(100);
    expect([ranHere[0], ranHere[999]]).toEqual([true, true]);
  });

  it("are not started for short work", async () => {
    expect(await helpedWith([0, 0, 0, 0, 0])).not.toContain(false);
  });

  it("are refused by name if there cannot be so many", async () => {
    const { code, stderr } = await sojourn(["compare", path], {
      env: { ...process.env, SOJOURN_THREADS: "all" },
    });
    expect([code, stderr]).toEqual([2, expect.stringContaining('SOJOURN_THREADS is "all"')]);
  });
});

it("stops a pool's running tasks on an abort, and leaves it usable", async () => {
  const pool = createPool({ threads: 2 });
  // Each replication would take half an hour.
  const endless = { batches: 1e10, replications: 2, signal: AbortSignal.timeout(1000) };
  await expect(pool.simulate(spreadWarehouse(3), endless)).rejects.toThrow(/aborted/);
  const alone = { batches: 1e10, signal: AbortSignal.timeout(300) };
  await expect(pool.simulate(spreadWarehouse(3), alone)).rejects.toThrow(/aborted/);
  const { sojourn: time } = solve(listedWarehouse(8, 200));
  expect(await pool.estimate(time, "quantile", [0.9])).toEqual(
    solve(listedWarehouse(8, 200)).sojourn.estimate("quantile", [0.9]),
  );
  await pool.close();
});
