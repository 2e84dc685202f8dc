import type { RandomSource } from "../model/durations/duration";
import type { Dispatch } from "../model/model";
import type { Assignee, Dispatcher } from "./rules";

/** Amounts of work that differ by `slack` or less count as equal. */
type Make = (servers: readonly Assignee[], random: RandomSource, slack: number) => Dispatcher;

const atRandom: Make = (servers, random) => ({
  arrive(batch, arrival) {
    servers[servers.length > 1 ? Math.floor(servers.length * random()) : 0].accept(batch, arrival);
  },
});

const inTurn: Make = (servers) => ({
  arrive: (batch, arrival) => servers[batch % servers.length].accept(batch, arrival),
});

/** To the server with the least service time left. Of equals, the first with the fewest batches. */
const leastWork: Make = (servers, _, slack) => ({
  needsWork: true,
  arrive(batch, arrival) {
    let best = servers[0];
    let least = Infinity;
    for (const server of servers) {
      const { work } = server;
      const fewer = server.backlog.size < best.backlog.size;
      if (work < least - slack || (work <= least + slack && fewer)) {
        best = server;
        least = work;
      }
    }
    best.accept(batch, arrival);
  },
});

export const DISPATCHERS: Record<Dispatch, Make> = {
  random: atRandom,
  "in-turn": inTurn,
  "least-work": leastWork,
};
