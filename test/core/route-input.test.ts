import { readFileSync } from "node:fs";
import {
  elevatorRoute,
  equalAisles,
  exponential,
  formatModel,
  geometric,
  InputError,
  limits,
  parseModel,
  simulate,
  solve,
  travelOnLine,
  travelOnLoop,
  withDiscipline,
} from "sojourn/core";
import { describe, expect, it } from "vitest";
import { expectClose, range } from "../support/numbers";

const valid = () => ({
  load: 0.8,
  queues: ["A", "B", "C"].map((name) => ({ name, service: 1 })),
  travel: travelOnLine([0, 1, 2]),
  route: ["A", { queue: "B", dropOff: true, switchover: 3 }, "A", { queue: "C", lead: 1 }],
  batches: [
    { probability: 0.2, counts: [1, 0, 2] },
    { probability: 0.8, size: geometric(3), spread: [3, 2, 1] },
  ],
});

function changed(path, value) {
  const model = valid();
  const keys = path.split(".");
  const last = keys.pop();
  const parent = keys.reduce((inner, key) => inner[key], model);
  if (value === undefined) delete parent[last];
  else parent[last] = value;
  return model;
}

it.each([
  ["route", ["A", "C"], /^route has no stop at "B", where batches bring customers\. Add a stop/],
  ["route", [], /^route is empty/],
  ["route", "ABC", /^route is "ABC"\. Use a list/],
  ["route.0", "a", /^route\[0\] is "a", which is no queue\. Did you mean "A"/],
  ["route.0", 0, /^route\[0\] is 0\. Give a queue's name/],
  ["route.1.queue", "Z", /^route\[1\]\.queue is "Z", which is no queue/],
  ["route.1.queue", undefined, /^route\[1\]\.queue is missing/],
  ["route.1.dropoff", true, /^route\[1\]\.dropoff is not a known key\. Did you mean "dropOff"/],
  ["route.1.dropOff", "yes", /^route\[1\]\.dropOff is "yes"\. Use true or false/],
  [
    "route.1.switchover",
    { mean: 2, secondMoment: 1 },
    /^route\[1\]\.switchover\.secondMoment is 1/,
  ],
  ["route.1.discipline", "globally-gated", /^route\[1\]\.discipline .* Set it on the model/],
  ["route.1.discipline", "k-limited", /^queues\[1\]\.limit is missing/],
  ["route.3.lead", -1, /^route\[3\]\.lead is -1\. Use 0 or more/],
  ["route.3.lead", 0.5, /^route\[3\]\.lead is 0\.5\. Use a whole number/],
  ["route.3.lead", 17, /^route\[3\]\.lead is 17, above .*limits\.leadCycles.* Use 16 or less/],
  ["route.3.discipline", "exhaustive", /^route\[3\]\.lead is 1, but .*"exhaustive"/],
  [
    "route",
    ["A", "B", { queue: "C", dropOff: false }],
    /^route\[2\]\.dropOff is false, and no other/,
  ],
  ["route", range(limits.stops + 1).map(() => "A"), /^route\.length is 4,001, .*limits\.stops/],
  ["discipline", "globally-gated", /^route\[3\]\.lead is 1 in a globally gated model/],
  ["travel.1", [1, 0], /^travel\[1\] is \[1,0\]: 2 times for 3 queues\. Give the time from "B"/],
  ["travel", [[0, 1, 2]], /^travel has 1 row for 3 queues/],
  ["travel.1", 5, /^travel\[1\] is 5\. Use a list/],
  ["travel.1.2", -1, /^travel\[1\]\[2\] is -1\. Use 0 or more/],
  ["travel.1.2", null, /^travel\[1\]\[2\] is null\. Give a number/],
  ["travel.1.2", { type: "uniform", min: 2, max: 1 }, /^travel\[1\]\[2\]\.max is 1/],
  [
    "travel",
    undefined,
    /^queues\[0\]\.switchover is missing\. .*\nqueues\[2\]\.switchover is missing/,
  ],
  ["batches.1.size", 0, /^batches\[1\]\.size is 0\. Use 1 or more/],
  ["batches.1.size", 2.5, /^batches\[1\]\.size is 2\.5\. Use a whole number/],
  ["batches.1.size", 2e6, /^batches\[1\]\.size is 2000000, above the limit of 1000000/],
  ["batches.1.size", "3", /^batches\[1\]\.size is "3"\. Give a whole number, or a law/],
  ["batches.1.size", undefined, /^batches\[1\]\.size is missing/],
  ["batches.1.size.mean", 0.5, /^batches\[1\]\.size\.mean is 0\.5\. Use 1 or more/],
  ["batches.1.size.type", "poisson", /^batches\[1\]\.size\.type .* Did you mean "shifted-poisson"/],
  [
    "batches.1.size",
    { type: "listed", probabilities: [0.5] },
    /^batches\[1\]\.size\.probabilities sum to 0\.5/,
  ],
  ["batches.1.counts", [1, 1], /^batches\[1\]\.counts is \[1,1\]: 2 counts for 3 queues/],
  ["batches.0.spread", [1, 1, 1], /^batches\[0\]\.size is missing/],
  ["batches.1.spread", [1, 1], /^batches\[1\]\.spread is \[1,1\]: 2 weights for 3 queues/],
  ["batches.1.spread", [0, 0, 0], /^batches\[1\]\.spread is \[0,0,0\]\. Give at least one/],
  ["batches.1.spread", [1, -1, 1], /^batches\[1\]\.spread\[1\] is -1/],
  ["batches.1.spread", { D: 1 }, /^batches\[1\]\.spread names "D", which is no queue/],
  [
    "batches",
    range(250).map(() => ({ probability: 0.004, size: 2 })),
    /is 250, .*limits\.spreadBatches/,
  ],
])("refuses a bad %s by name (case %#)", (path, value, message) => {
  for (const use of [solve, simulate]) {
    expect(() => use(changed(path, value))).toThrow(InputError);
    expect(() => use(changed(path, value))).toThrow(message);
  }
});

it("takes a spread by name, in any scale", () => {
  const byName = changed("batches.1.spread", { C: 1e300, A: 3e300, B: 2e300 });
  expectClose(solve(byName).delivery.mean, solve(valid()).delivery.mean, 1e-12);
});

it("writes a model with every key to a file, and reads it back", () => {
  expect(parseModel(formatModel(valid()))).toEqual(valid());
});

it("describes the new keys in the schema", () => {
  const { properties } = JSON.parse(readFileSync("dist/model.schema.json", "utf8"));
  expect(Object.keys(properties.route.items.anyOf[1].properties)).toEqual([
    "queue",
    "discipline",
    "lead",
    "queues",
    "switchover",
    "dropOff",
  ]);
  expect(properties.batches.items.anyOf.map(({ required }) => required[1])).toEqual([
    "counts",
    "size",
    "counts",
  ]);
  expect(properties.queues.items.required).toEqual(["service"]);
  expect(properties.travel.items.type).toBe("array");
});

it("takes the leads out with a change of discipline, and keeps the rest of the route", () => {
  expect(withDiscipline(valid(), "globally-gated").route).toEqual([
    ...valid().route.slice(0, 3),
    "C",
  ]);
});

it("refuses a dense solve by its number of unknowns", () => {
  const model = equalAisles({
    aisles: 40,
    size: 2,
    service: 1,
    switchover: 1,
    load: 0.5,
    route: elevatorRoute(40),
  });
  expect(() => solve(model, { method: "dense" })).toThrow(
    /this route has [\d,]+ unknowns.*"iterative"/,
  );
});

describe("the builders", () => {
  const aisles = {
    aisles: 3,
    size: geometric(2),
    service: exponential(1),
    switchover: 2,
    load: 0.5,
  };

  it("make equal aisles", () => {
    expect(equalAisles(aisles)).toEqual({
      load: 0.5,
      queues: range(3).map(() => ({ service: exponential(1), switchover: 2 })),
      batches: [{ probability: 1, size: { type: "geometric", mean: 2 } }],
    });
  });

  it("make travel times from positions", () => {
    expect(travelOnLine([0, 10, 4], { speed: 2 }).flat()).toEqual([0, 5, 2, 5, 0, 3, 2, 3, 0]);
    expect(travelOnLoop([0, 2, 9], { length: 10 }).flat()).toEqual([0, 2, 1, 2, 0, 3, 1, 3, 0]);
    expect(travelOnLoop([0, 2, 9], { length: 10, oneWay: true }).flat()).toEqual([
      0, 2, 9, 8, 0, 7, 1, 3, 0,
    ]);
  });

  it("make an elevator route from a number, names or a model", () => {
    expect([1, 2, 4].map((count) => elevatorRoute(count).join())).toEqual([
      "Q1",
      "Q1,Q2",
      "Q1,Q2,Q3,Q4,Q3,Q2",
    ]);
    expect([["A", "B", "C"], valid()].map((queues) => elevatorRoute(queues).join(""))).toEqual([
      "ABCB",
      "ABCB",
    ]);
  });

  it.each([
    [() => equalAisles({ ...aisles, aisles: 0 }), /^aisles is 0/],
    [
      () => equalAisles({ ...aisles, size: geometric(0.5) }),
      /^size\.mean is 0\.5\. Use 1 or more\.$/,
    ],
    [() => equalAisles({ ...aisles, switchover: undefined }), /^switchover is missing[^\n]*$/],
    [() => equalAisles({ ...aisles, aisle: 3 }), /Did you mean "aisles"/],
    [() => travelOnLine([0, NaN]), /^positions\[1\] is NaN/],
    [() => travelOnLine([0, 1], { speed: 0 }), /^speed is 0/],
    [() => travelOnLoop([0, 12], { length: 10 }), /^positions\[1\] is 12\. .*length, 10/],
    [() => elevatorRoute([]), /^queues is \[\]/],
  ])("refuse bad input by name (case %#)", (build, message) => {
    expect(build).toThrow(message);
  });
});
