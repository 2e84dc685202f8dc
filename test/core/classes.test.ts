// Classes in order files, replays, studies and searches.
import {
  capacity,
  compare,
  crossovers,
  fewestServers,
  fitOrders,
  optimize,
  paperModel,
  readOrderLog,
  replay,
  sensitivity,
  simulate,
  solve,
  sweep,
  sweepGrid,
  withArrivalRate,
  withDiscipline,
  withLoad,
} from "sojourn/core";
import { describe, expect, it } from "vitest";
import { expectClose, expectInside, range } from "../support/numbers";
import { withExpress } from "../support/routes";
import { SLOW } from "../support/slow";

const labelled = withExpress(withDiscipline(paperModel("a"), "globally-gated"), 0.25);
const model = {
  ...labelled,
  priorities: [{ class: "express", discipline: "exhaustive" }, "standard"],
};
const meanOf = (one, name, of = "sojourn") =>
  solve(one).classes.find((own) => own.name === name)[of].mean;
const express = { class: "express" };

describe("a study of one class", () => {
  it("compares and sweeps its times, and says so", () => {
    const comparison = compare(model, { ...express, of: "delivery" });
    expect(comparison).toMatchObject({ class: "express", best: "mixed" });
    expect(comparison.results[3].value).toBe(meanOf(model, "express", "delivery"));
    const gated = meanOf(withDiscipline(withLoad(model, 0.5), "locally-gated"), "express");
    expect(sweep(model, { ...express, load: [0.5] }).series[1].values).toEqual([gated]);
    expect(
      sweepGrid((load) => withLoad(model, load), { ...express, x: [0.5], y: [0] }).series[1].values,
    ).toEqual([[gated]]);
  });

  it("finds its crossovers, capacity, staffing and sensitivities", () => {
    const ranked = withExpress(paperModel("c"), 0.25, ["express", "standard"]);
    const [{ load, from, to }] = crossovers(ranked, express).changes;
    const [one, other] = [from, to].map((name) =>
      meanOf(withDiscipline(withLoad(ranked, load), name), "express"),
    );
    expectClose(one, other, 1e-8);
    expectClose(
      meanOf(withLoad(model, capacity(model, { ...express, target: 8 }).load), "express"),
      8,
      1e-8,
    );
    expect(
      [express, {}].map((judged) => fewestServers(model, { ...judged, target: 10 }).servers),
    ).toEqual([1, 2]);
    const rate = solve(model).arrivalRate;
    const slope =
      (meanOf(withArrivalRate(model, rate + 1e-6), "express") -
        meanOf(withArrivalRate(model, rate - 1e-6), "express")) /
      2e-6;
    expectClose(
      sensitivity(model, express).responses.find(({ of }) => of === "arrivalRate").derivative,
      slope,
      1e-5,
    );
  });

  it(
    "is simulated where it must be, with an interval that holds for a rare class too",
    SLOW,
    () => {
      const rare = withExpress(paperModel("a", 0.6), 0.002, ["express", "standard"]);
      const [{ interval }] = compare(rare, {
        ...express,
        rivals: { roomy: { cart: 1000 } },
        batches: 300_000,
      }).results;
      expectInside(meanOf(rare, "express"), interval, 1.3);
      const short = simulate(rare, { batches: 5000 });
      expect(short.classes[0].sojourn.meanInterval.warning).toBeDefined();
      expect(short.warnings.join()).toContain('Too few batches of class "express"');
      const { mean, meanInterval } = simulate(model, { ...express, precision: 0.01 }).classes[0]
        .sojourn;
      expect(meanInterval.high / mean).toBeLessThan(1.01);
    },
  );

  it("names a class that is not there", () => {
    expect(() => compare(model, { class: "expres" })).toThrow(
      'class is "expres", but no batch has that class. Did you mean "express"?',
    );
    expect(() => sweep(paperModel("a"), express)).toThrow("Give the batches classes");
    expect(() => compare(model, { ...express, measure: () => 1 })).toThrow("read solution.classes");
  });
});

describe("a search over priorities", () => {
  const three = {
    ...withDiscipline(paperModel("c", 0.7), "locally-gated"),
    batches: [
      [1, 0, 0],
      [2, 1, 0],
      [1, 0, 3],
    ].map((counts, k) => ({ class: "xyz"[k], probability: 1 / 3, counts })),
  };
  const orders = ["xyz", "xzy", "yxz", "yzx", "zxy", "zyx"];
  const all = orders.flatMap((order) =>
    range(8).map((passes) =>
      [...order].map((name, k) =>
        (passes >> k) & 1 ? { class: name, discipline: "exhaustive" } : name,
      ),
    ),
  );

  it.each([{}, { class: "z", of: "delivery" }])("equals enumeration, for %j", (judged) => {
    const values = all.map(
      (priorities) =>
        compare(three, { ...judged, rivals: { one: { priorities } } }).results[0].value,
    );
    const found = optimize(three, { over: "priorities", ...judged });
    expect(found.method).toBe("enumeration");
    expectClose(found.after, Math.min(...values), 1e-12);
    expect({ ...found.model, priorities: undefined }).toEqual(three);
    expectClose(
      optimize(three, { over: "priorities", evaluations: 45, ...judged }).after,
      found.after,
      0.05,
    );
  });

  it("keeps a class's own gate and a stop's list through other searches", () => {
    expect(optimize(model).model.priorities).toEqual(model.priorities);
    const listed = {
      ...paperModel("c"),
      route: [{ queues: ["Q1", { queue: "Q2", lead: 0 }] }, "Q3"],
    };
    const found = optimize(listed, { over: ["order", "route"] });
    expect(found.model.route.filter((stop) => stop !== "Q3")).toContainEqual(listed.route[0]);
    expect(found.after).toBe(solve(found.model).sojourn.mean);
    expect(() => optimize(listed, { over: "priorities" })).toThrow("not every batch has a class");
  });
});

describe("an order file with a column of classes", () => {
  const stamp = (k) => new Date(Date.UTC(2026, 2, 2, 8, 0, 61 * k)).toISOString().slice(0, 19);
  const rows = range(400).flatMap((k) =>
    range(1 + (k % 3)).map((line) => [
      k,
      `A${(k + line * k) % 4}`,
      `P${(k + line * k) % 12}`,
      stamp(k),
      k % 5 ? "standard" : "express",
    ]),
  );
  const csv = (lines, header = "Order,Aisle,Product,Placed,Service") =>
    [header, ...lines.map((row) => row.join())].join("\n");
  const columns = { order: "Order", queue: "Aisle", class: "Service" };
  const times = { service: 20, switchover: 5 };
  const shareOf = ({ model }, name) => solve(model).classes.find((one) => one.name === name).share;

  it("gives a model and a replay by class, in which priorities help", async () => {
    const fit = await fitOrders(csv(rows), { ...columns, ...times, time: "Placed" });
    expectClose(shareOf(fit, "express"), 0.2, 1e-12);
    const ranked = { ...fit.model, discipline: "globally-gated", priorities: model.priorities };
    const [plain, first] = [{ ...fit.model, discipline: "globally-gated" }, ranked].map((one) =>
      replay(one, fit, { quantiles: [0.9] }),
    );
    expect(first.classes.map(({ name, orders }) => [name, orders])).toEqual([
      ["express", 80],
      ["standard", 320],
    ]);
    expect(first.classes[0].sojourn.mean).toBeLessThan(plain.classes[0].sojourn.mean);
    expect(first.steadyState.sojourn.mean).toBeCloseTo(solve(ranked).sojourn.mean, 6);
    expect(first.orderTimes()[5].class).toBe("express");
    expect(compare(ranked, { orders: fit, ...express }).results[3].value).toBe(
      first.classes[0].sojourn.mean,
    );
    const unclassed = await readOrderLog(csv(rows), {
      order: "Order",
      queue: "Aisle",
      time: "Placed",
    });
    expect(() => replay(ranked, unclassed)).toThrow("the orders have no class");
    expect(() =>
      replay(
        {
          ...ranked,
          priorities: ["standard"],
          batches: [{ class: "standard", probability: 1, size: 1 }],
        },
        fit,
      ),
    ).toThrow('some orders have the class "express"');
  });

  it("keeps them in a compact model, and while products are moved", async () => {
    expectClose(
      shareOf(
        await fitOrders(csv(rows), { ...columns, ...times, load: 0.6, compact: true }),
        "express",
      ),
      0.2,
      1e-12,
    );
    const fit = await fitOrders(csv(rows), { ...columns, ...times, load: 0.6, product: "Product" });
    const found = optimize(
      { ...fit.model, priorities: ["express", "standard"] },
      { over: "allocation", products: fit.products, evaluations: 200, ...express },
    );
    expect(found.after).toBe(meanOf(found.model, "express"));
    expect(found.after).toBeLessThan(found.before);
  });

  it("reads them as people type them, and from a table of headers", async () => {
    const typed = [
      [1, "A", "Express"],
      [1, "B", ""],
      [2, "A", " express "],
      [3, "A", ""],
      [4, "A", "Standard"],
      [4, "B", "EXPRESS"],
    ];
    const fit = await fitOrders(csv(typed, "Order,Aisle,Service"), {
      ...columns,
      ...times,
      load: 0.5,
    });
    expect(["Express", "other", "Standard"].map((name) => shareOf(fit, name))).toEqual([
      0.5, 0.25, 0.25,
    ]);
    expect(fit.warnings.join()).toMatch(
      /1 order has no "Service", such as "3".*rows of 1 order differ in "Service", such as "4" at line 7/,
    );
    const headers = "Order,Service\n1,x\n2,y\n3,y\n4,y";
    expect(
      shareOf(
        await fitOrders(csv(typed, "Order,Aisle,Note"), {
          ...columns,
          ...times,
          load: 0.5,
          headers,
        }),
        "x",
      ),
    ).toBe(0.25);
    await expect(
      fitOrders(csv(rows), { ...columns, ...times, load: 0.5, class: "Order" }),
    ).rejects.toThrow('The number of classes in "Order" is 400');
    await expect(
      fitOrders(csv(rows), { ...columns, ...times, load: 0.5, class: "Servce" }),
    ).rejects.toThrow('Did you mean "Service"?');
  });
});
