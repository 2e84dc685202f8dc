// A call from Python against the same call in Node. The target is 1.5 times Node's time, plus a millisecond.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import * as s from "sojourn/core";
import { setUpJupyter } from "../../test/support/jupyter-set-up.mjs";
import { PYTHON } from "../../test/support/lab.mjs";
import { installWheel } from "../../test/support/wheel.mjs";
import { agree, duration, median, report, timed } from "../measure.mjs";

const ORDERS = "notebooks/data/generated-orders.csv";
const small = s.paperModel("a");
const large = s.equalAisles({
  aisles: 20,
  service: s.exponential(10),
  switchover: 20,
  size: s.geometric(4),
  load: 0.8,
});
const reading = {
  order: "Order",
  queue: "Aisle",
  time: "Placed",
  service: s.exponential(60),
  switchover: 20,
};
const bytes = readFileSync(ORDERS);
const fit = await s.fitOrders(bytes, reading);
const solution = s.solve(small);

const SET_UP = `
import json, sys, time, warnings, sojourn as s
warnings.simplefilter("ignore")
small, large, reading = json.loads(input())
data = open("${ORDERS}", "rb").read()
fit = s.fit_orders(data, **reading)
solution = s.solve(small)
for line in sys.stdin:
    code = compile(line, "call", "eval")
    start = time.perf_counter()
    value = eval(code)
    print(json.dumps([value, 1000 * (time.perf_counter() - start)]), flush=True)
`;

/** Each is one call in both languages, with what it takes to read a number from it. */
const CALLS = [
  [
    "a model from its letter",
    'len(s.paper_model("a")["queues"])',
    () => s.paperModel("a").queues.length,
    300,
  ],
  ["`solve`, 3 queues", "s.solve(small).load", () => s.solve(small).load, 300],
  [
    "a percentile of a solved model",
    "solution.sojourn.quantile(0.95)",
    () => solution.sojourn.quantile(0.95),
    300,
  ],
  [
    "`solve` and a percentile, 20 queues",
    "s.solve(large).sojourn.quantile(0.95)",
    () => s.solve(large).sojourn.quantile(0.95),
    15,
  ],
  ["`sweep`", "s.sweep(small).series[0].values[3]", () => s.sweep(small).series[0].values[3], 100],
  [
    "`simulate`, 100,000 batches",
    "s.simulate(small, batches=100000).sojourn.mean",
    () => s.simulate(small, { batches: 100_000 }).sojourn.mean,
    15,
  ],
  [
    "`fitOrders`, 4,016 lines",
    "s.fit_orders(data, **reading).orders",
    async () => (await s.fitOrders(bytes, reading)).orders,
    41,
  ],
  [
    "`replay`",
    "s.replay(fit.model, fit).sojourn.mean",
    () => s.replay(fit.model, fit).sojourn.mean,
    15,
  ],
];

setUpJupyter({ provide() {} });
installWheel();
const python = spawn(PYTHON, ["-c", SET_UP], { stdio: ["pipe", "pipe", "inherit"] });
const lines = createInterface(python.stdout);
python.stdin.write(`${JSON.stringify([small, large, reading])}\n`);
for (const [name, code, action, rounds] of CALLS) {
  const times = { node: [], python: [] };
  for (let round = -Math.ceil(rounds / 2); round < rounds; round++) {
    const { result, ms } = await timed(action);
    python.stdin.write(`${code}\n`);
    const [value, theirs] = JSON.parse(await once(lines, "line"));
    agree(value, result, 1e-9);
    if (round < 0) continue;
    times.node.push(ms);
    times.python.push(theirs);
  }
  const [ours, theirs] = [times.node, times.python].map(median);
  const detail = `${duration(theirs)} against ${duration(ours)}`;
  report(`Python, ${name}: over 1.5 × Node + 1 ms`, theirs / (1.5 * ours + 1), {
    atMost: 1,
    detail,
  });
}
python.stdin.end();
