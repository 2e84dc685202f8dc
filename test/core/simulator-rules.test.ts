// Rules that the model format does not have, written against the simulator's dispatcher and crew, and
// checked against known results.
import { exponential } from "sojourn/core";
import { expect, it } from "vitest";
import { Clock, compile, feed, separateStreams } from "../../dist/core/internal.js";
import { singleQueue } from "../support/models";
import { expectClose, range } from "../support/numbers";

/** The mean wait at each queue. */
function meanWaits(model, rules, batches = 400_000) {
  const { system } = compile(model);
  const streams = separateStreams(1);
  const [waits, counts] = [0, 0].map(() => system.names.map(() => 0));
  const served = (queue, _, wait) => ((waits[queue] += wait), counts[queue]++);
  feed(system, streams, new Clock(system, streams, { served, delivered() {} }, { rules }))(batches);
  return waits.map((wait, i) => wait / counts[i]);
}

/** One line for all servers: a batch goes to the first on duty that holds none. */
function pooled(servers, clock) {
  const line = [];
  return {
    arrive(batch, arrival) {
      const free = servers.find(({ onDuty, held }) => onDuty && held === 0);
      if (free) free.accept(batch, arrival);
      else line.push([batch, arrival, clock.now]);
    },
    offer: (server) => server.held === 0 && line.length > 0 && server.accept(...line.shift()),
  };
}

it("takes pooled dispatch, which gives Erlang's C formula", () => {
  const model = { ...singleQueue(exponential(1), 0.7), servers: 3 };
  const [wait] = meanWaits(model, { dispatcher: pooled }, 1e6);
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
  const { system } = compile({ ...singleQueue(4, 0.1), queues, servers: 2, whenEmpty: "wait" });
  const delivered = [];
  const recorder = { served() {}, delivered: (batch, _, time) => (delivered[batch] = time) };
  const clock = new Clock(system, separateStreams(1), recorder, {
    rules: { crew, dispatcher: pooled },
  });
  range(5).forEach(() => clock.arrive({ counts: [0, 1], class: -1 }));
  clock.advance(Infinity);
  expect(delivered).toEqual([15, 20, 20, 115, 120]);
});
