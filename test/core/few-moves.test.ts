import { readFileSync } from "node:fs";
import { join } from "node:path";
import { exponential, fitOrders, optimize, solve } from "sojourn/core";
import { plotMoves } from "sojourn/widgets";
import { expect, it } from "vitest";
import { scratchFolder, sojourn } from "../support/command";

const FILE = "notebooks/data/generated-orders.csv";
const folder = scratchFolder();
const OPTIONS = {
  order: "Order",
  product: "Product",
  service: exponential(10),
  switchover: 20,
  load: 0.8,
};
const fit = await fitOrders(readFileSync(FILE), { ...OPTIONS, queue: "Aisle" });
const within = (maxMoves, { model, products } = fit, more = {}) =>
  optimize(model, { over: "allocation", products, maxMoves, evaluations: 4000, ...more });
const result = within(11);

it("moves no more than it may, in swaps that gain what it says", async () => {
  const { moves, locations } = result.allocation;
  expect(moves).toHaveLength(10);
  for (let k = 0; k < 10; k += 2) {
    expect(moves[k]).toMatchObject({ from: moves[k + 1].to, to: moves[k + 1].from });
  }
  const { model } = await fitOrders(readFileSync(FILE), { ...OPTIONS, locations });
  expect(solve(model).sojourn.mean).toBeCloseTo(result.after, 8);
  expect(result.after).toBeLessThan(result.before);
});

it("shows the gain against the number of moves, in and out of sample", () => {
  const { gains, searched, heldOut } = result.allocation;
  expect(gains.map(({ moves }) => moves).slice(0, 5)).toEqual([0, 2, 6, 10, 20]);
  expect(gains.map((gain) => gain.searched)).toEqual(
    gains.map((gain) => gain.searched).sort((a, b) => a - b),
  );
  expect(gains[3].searched).toBeCloseTo(1 - searched.after / searched.before, 12);
  expect(gains[3].heldOut).toBeCloseTo(1 - heldOut.after / heldOut.before, 12);
  expect(within(20).allocation.gains[4]).toEqual(gains[4]);
  expect(plotMoves(result).data[1].y[2]).toBe(100 * gains[3].heldOut);
});

it("finds the best single swap of a few products, as trying each does", async () => {
  const home = { a: "X", b: "X", c: "Y", d: "Y", e: "Z", f: "Z" };
  const lines = ["ac", "ac", "ac", "be", "be", "df", "a", "ce"].flatMap((order, k) =>
    [...order].map((p) => `${k},${p}`),
  );
  const fitted = (locations) =>
    fitOrders(["Order,Product", ...lines].join("\n"), { ...OPTIONS, locations });
  const swaps = Object.keys(home).flatMap((p, _, all) =>
    all.map((q) => ({ ...home, [p]: home[q], [q]: home[p] })),
  );
  const means = (await Promise.all(swaps.map(fitted))).map(
    ({ model }) => solve(model).sojourn.mean,
  );
  expect(within(2, await fitted(home), { holdout: 0 })).toMatchObject({
    method: "enumeration",
    after: expect.closeTo(Math.min(...means), 9),
  });
});

it("refuses a cap that cannot be kept, or that caps nothing", () => {
  expect(() => within(1)).toThrow(/maxMoves is 1.*2 or more/);
  expect(() => optimize(fit.model, { maxMoves: 4 })).toThrow(
    /maxMoves is 4, but only "allocation"/,
  );
});

it("lists the command's moves on screen and in a file of their own", async () => {
  const path = join(folder, "moves.csv");
  const { stdout } = await sojourn(
    `optimize - --over allocation --orders ${FILE} --order Order --queue Aisle --product Product --evaluations 4000 --max-moves 11 --moves`
      .split(" ")
      .concat(path),
    { input: JSON.stringify(fit.model) },
  );
  const rows = result.allocation.moves.map(Object.values);
  expect(readFileSync(path, "utf8").trim().split("\r\n")).toEqual([
    "Product,From,To",
    ...rows.map(String),
  ]);
  expect(stdout).toMatch(
    new RegExp(`Gain by the number of moves[^]*Products to move[^]*${rows[9].join(" +")}`),
  );
});
