// Rules that the model format does not have, written against the simulator's four interfaces and
// checked against known results.
import { exponential, independentStreams } from "sojourn/core";
import { expect, it } from "vitest";
import { Clock, compile, feed, separateStreams } from "../../dist/core/internal.js";
import { singleQueue } from "../support/models";
import { expectClose, range, total } from "../support/numbers";

const NONE = -1;

/** The mean wait at each queue. `rulesWith` gets a source of random numbers. */
function meanWaits(model, rulesWith, batches = 400_000) {
  const { system } = compile(model);
  const streams = separateStreams(1);
  const [waits, counts] = [0, 0].map(() => system.names.map(() => 0));
  const served = (queue, _, wait) => ((waits[queue] += wait), counts[queue]++);
  const rules = rulesWith(streams.dispatch);
  feed(system, streams, new Clock(system, streams, { served, delivered() {} }, { rules }))(batches);
  return waits.map((wait, i) => wait / counts[i]);
}

const equalQueues = (count, rate, switchover) =>
  independentStreams({ rates: range(count).map(() => rate), service: exponential(1), switchover });

it("takes Bernoulli visits, which keep the pseudo-conservation law", () => {
  const [rate, chance, load, cycle] = [0.25, 0.5, 0.5, 2];
  const visit =
    (random) =>
    ({ lines }, queue) => {
      let first;
      return {
        begin: () => (first = true),
        next() {
          const stays = lines[queue].length > 0 && (first || random() < chance);
          first = false;
          return stays ? queue : NONE;
        },
      };
    };
  const waits = meanWaits(equalQueues(2, rate, 0.5), (random) => ({ visit: visit(random) }));
  const known =
    (load * 2 * rate * 2) / (2 * (1 - load)) +
    load / 2 +
    (cycle * (load ** 2 - 2 * rate ** 2)) / 2 +
    2 * (1 - chance) * rate ** 2 * cycle;
  expectClose(rate * (1 - (1 - chance) * rate * cycle) * total(waits), known, 0.02);
});

it("takes a stop that serves two queues by priority, with a server that waits: Cobham's formula", () => {
  const waits = meanWaits(equalQueues(2, 0.3, 0), () => ({
    visit: ({ lines }) => ({ begin() {}, next: () => lines.findIndex(({ length }) => length > 0) }),
    router: () => ({ next: () => NONE }),
  }));
  expectClose(waits[0], 0.6 / 0.7, 0.02);
  expectClose(waits[1], 0.6 / (0.7 * 0.4), 0.03);
});

it("takes random routing", () => {
  const waits = meanWaits(equalQueues(3, 0.2, 0.5), (random) => ({
    router: () => ({ next: () => Math.floor(3 * random()), switchover: () => 0.5 }),
  }));
  expectClose(total(waits) / 3, (0.6 * 2) / (2 * 0.4) + 0.25 + (2 * 0.5) / 0.4, 0.02);
});

/** One line for all servers: a batch goes to the first on duty that holds none. */
function pooled(servers, clock) {
  const line = [];
  return {
    arrive(batch, counts) {
      const free = servers.find(({ onDuty, held }) => onDuty && held === 0);
      if (free) free.accept(batch, counts);
      else line.push([batch, counts, clock.now]);
    },
    offer: (server) => server.held === 0 && line.length > 0 && server.accept(...line.shift()),
  };
}

it("takes pooled dispatch, which gives Erlang's C formula", () => {
  const model = { ...singleQueue(exponential(1), 0.7), servers: 3 };
  const [wait] = meanWaits(model, () => ({ dispatcher: pooled }), 1e6);
  const allBusy = 2.1 ** 3 / 6 / 0.3;
  expectClose(wait, allBusy / (1 + 2.1 + 2.1 ** 2 / 2 + allBusy) / 0.9, 0.03);
});

it("takes a crew that changes: work waits for a shift, and is finished in overtime", () => {
  // Each day of 100, one server works from 10 to 20 and the other from 15 to 17. An order takes 4,
  // and is delivered 1 later.
  const shifts = [
    [10, 20],
    [15, 17],
  ];
  const crew = {
    isOnDuty: (k, time) => shifts[k][0] <= time % 100 && time % 100 < shifts[k][1],
    nextChange: (time) => time - (time % 100) + [10, 15, 17, 20, 110].find((at) => at > time % 100),
  };
  const queues = [{ service: 4, switchover: 1 }];
  const { system } = compile({ ...singleQueue(4, 0.1), queues, servers: 2 });
  const router = ({ backlog }) => ({
    next: () => (backlog.size > 0 ? 0 : NONE),
    switchover: () => 1,
  });
  const delivered = [];
  const recorder = { served() {}, delivered: (batch, _, time) => (delivered[batch] = time) };
  const clock = new Clock(system, separateStreams(1), recorder, {
    rules: { crew, router, dispatcher: pooled },
  });
  range(5).forEach(() => clock.arrive([0, 1]));
  clock.advance(Infinity);
  expect(delivered).toEqual([15, 20, 20, 115, 120]);
});
