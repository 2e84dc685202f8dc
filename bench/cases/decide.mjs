// The explorer's Decide tab on the bundled orders: from typing the promise to its first answer, and to all of them.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { randomGamma, randomLcg } from "d3-random";
import { paperModel } from "../../dist/core/index.js";
import "../../dist/widgets/index.js";
import { Engine, optionsFrom, platform } from "../../dist/widgets/internal.js";
import { report } from "../measure.mjs";

const bytes = readFileSync(new URL("../../notebooks/data/generated-orders.csv", import.meta.url));
const COLUMNS = { order: "Order", queue: "Aisle", product: "Product", quantity: "Quantity" };
const GAMMA = { type: "gamma", mean: 80, shape: 4 };
const draw = randomGamma.source(randomLcg(1))(4, 20);
const observed = {
  type: "empirical",
  values: Array.from({ length: 200 }, () => Math.round(draw())),
};

async function decide(service, crew) {
  const engine = new Engine(
    { draft: paperModel("a"), scenario: null, options: optionsFrom() },
    { defer: setTimeout, startThread: platform.startThread, publish() {}, download() {} },
  );
  let number = 0;
  const send = (action, piece) => engine.receive({ view: "v", number: ++number, action }, piece);
  const until = async (isThere) => {
    while (engine.state.status.heard.v !== number || !isThere(engine.state)) await sleep(5);
  };
  const isDone = ({ status }) => !status.progress;
  send(
    { type: "upload", role: "orders", name: "orders.csv", offset: 0, size: bytes.length },
    bytes,
  );
  const options = { ...COLUMNS, time: "Placed", service, switchover: 27, timeUnit: "second" };
  send({ type: "fit", request: { options } });
  send({ type: "edit", name: "withKeys", args: [crew] });
  await until(() => true);

  const start = performance.now();
  const seconds = () => (performance.now() - start) / 1000;
  send({ type: "set", changes: { tab: "decide", of: "delivery", within: 25 } });
  await until(({ panel, status }) => !status.outdated.panel && panel.verdicts[0].value);
  const first = seconds();
  await until(isDone);
  const all = seconds();
  const { panel, status } = engine.state;
  engine.close();
  if (status.failure || panel.verdicts.some(({ value }) => value === "Not known")) {
    throw new Error(status.failure ?? panel.warnings.join("\n"));
  }
  return { first, all, detail: `${panel.advice.suggestions.length} changes ranked` };
}

for (const [name, service, crew] of [
  ["gamma picks", GAMMA, { servers: 2 }],
  ["constant picks", 80, { servers: 2 }],
  ["200 observed picks", observed, { servers: 2 }],
  ["the staffing guide's pool and carts", GAMMA, { servers: 3, dispatch: "pool", cart: 6 }],
]) {
  const { first, all, detail } = await decide(service, crew);
  report(`Decide, ${name}: the first answer`, first, { unit: " s", atMost: 2 });
  report(`Decide, ${name}: all of it`, all, { unit: " s", atMost: 10, detail });
}
