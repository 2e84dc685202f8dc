// A policy is what a server decides for itself: whom to serve, when to leave and where to go. The
// built-in ones in this folder and a user's own are written against the same types.

/** A batch in progress. Read it during a call; do not keep it. */
export interface BatchView {
  /** Batches are numbered from 0 in order of arrival. */
  readonly number: number;
  readonly class: string | undefined;
  /** When it arrived, on the clock of `PolicyView.now`. */
  readonly arrival: number;
  /** How many customers it brought, and how many of them are still waiting. */
  readonly size: number;
  readonly left: number;
  /** The total service time of those who are waiting. */
  readonly work: number;
  /** Those who are waiting. */
  readonly waiting: readonly Customer[];
}

/** One who is waiting. */
export interface Customer {
  readonly queue: QueueView;
  readonly batch: BatchView;
  /** How long its service will take. */
  readonly serviceTime: number;
}

export interface QueueView {
  readonly name: string;
  /** Its place in the model's `queues`. */
  readonly index: number;
  /** How many are waiting, whether or not they are in time for a gate. */
  readonly length: number;
  /** Those: by priority, and then oldest first. */
  readonly waiting: readonly Customer[];
  /** The one of them who came first. */
  readonly oldest: Customer | undefined;
  /** Whether it is the place of a drop-off, and no batch brings customers to it. */
  readonly isDepot: boolean;
}

/** What one server sees as it decides. All of it is read-only. */
export interface PolicyView {
  /** The simulated time. */
  readonly now: number;
  /** Which server this is, from 0. */
  readonly server: number;
  /** The queue that it is at: of a stop's list, the first. */
  readonly here: QueueView;
  /** In the model's order. */
  readonly queues: readonly QueueView[];
  /** The queues that have a stop, in the order in which the route comes to them from here. */
  readonly ahead: readonly QueueView[];
  /** Its unfinished batches, oldest first. Those that wait for a place in the cart are left out. */
  readonly batches: readonly BatchView[];
  /** How many finished batches it is carrying to a drop-off. */
  readonly toDeliver: number;
  /** True in a replay once its last order has come. A policy that waits for more must then stop waiting. */
  readonly arrivalsEnded: boolean;
  /** The time since this visit began, and the customers served in it. */
  readonly elapsed: number;
  readonly served: number;
  /** The customers whom this visit could serve as it began, and those whom it can serve now. */
  readonly found: number;
  readonly remaining: number;
  /** The mean time of a move from here to `queue`. */
  readonly timeTo: (queue: QueueView) => number;
  /** A random number between 0 and 1. Unlike `Math.random`, it follows the run's seed. */
  readonly random: () => number;
}

/** A server's decisions, as functions. Where one is left out, the model decides. */
export interface CustomPolicy {
  /** What results and errors call it. */
  name?: string;
  /** Called as each visit begins. Visits to an empty system may be skipped. */
  begin?: (view: PolicyView) => void;
  /**
   * Asked before each service: true ends the visit. A visit also ends once the model's discipline
   * has nobody left to serve.
   */
  leave?: (view: PolicyView) => boolean;
  /**
   * Chooses one of `waiting`: those whom the model's discipline would let the server serve now, by
   * priority and then oldest first. There is always one at least.
   */
  next?: (waiting: readonly Customer[], view: PolicyView) => Customer;
  /**
   * Chooses the queue to go to as a visit ends, as itself, its name or its index. `undefined` means
   * the route's next stop, and `null` staying here until the next arrival.
   */
  route?: (view: PolicyView) => QueueView | string | number | null | undefined;
}

export interface PolicyOptions {
  /** A policy of your own, in place of the model's decisions. It is always simulated. */
  policy?: CustomPolicy;
}
