// Which server gets a batch.
import type { RandomSource } from "../model/durations/duration";
import type { Dispatch } from "../model/model";
import type { Parts } from "../model/system";
import type { Backlog } from "./backlog";

/** One server, as a dispatcher sees it. */
export interface Assignee {
  readonly backlog: Backlog;
  /** The batches that it holds, those on their way to the drop-off included. */
  readonly held: number;
  /** The service time that it has left. Known only where service times are drawn on arrival. */
  readonly work: number;
}

/** Chooses one of the `servers` on duty for batch number `batch`. */
export type Dispatcher = <One extends Assignee>(servers: readonly One[], batch: number) => One;

/** Amounts of work that differ by `slack` or less count as equal. */
type Make = (random: RandomSource, slack: number) => Dispatcher;

const atRandom: Make = (random) => (servers) =>
  servers[servers.length > 1 ? Math.floor(servers.length * random()) : 0];

const inTurn: Make = () => (servers, batch) => servers[batch % servers.length];

/** The server with the least service time left. Of equals, the first with the fewest batches. */
const leastWork: Make = (_, slack) => (servers) => {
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
  return best;
};

/** The first of those that hold the fewest batches. */
const mostRoom: Make = () => (servers) => {
  let best = servers[0];
  let fewest = best.held;
  for (let k = 1; k < servers.length && fewest > 0; k++) {
    const { held } = servers[k];
    if (held >= fewest) continue;
    best = servers[k];
    fewest = held;
  }
  return best;
};

export const DISPATCHERS: Record<Dispatch, Make> = {
  random: atRandom,
  "in-turn": inTurn,
  "least-work": leastWork,
  pool: mostRoom,
};

export function poolNotes({ dispatch, cart }: Parts): string[] {
  if (dispatch !== "pool" || cart < Infinity) return [];
  return [
    "The model has no cart, so every picker always has room: an order goes at once to the one who holds the fewest.",
  ];
}
