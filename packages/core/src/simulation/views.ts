// The read-only views that a policy is given. They hold no state of their own.
import type { BatchView, Customer, PolicyView, QueueView } from "../model/policies/policy";
import { type CustomerLine, INSPECT, shown } from "./customers";
import type { Line } from "./line";

/** What the views show of one server. */
export interface ServerState {
  readonly index: number;
  readonly now: number;
  /** The time since its present visit began. */
  readonly elapsed: number;
  readonly toDeliver: number;
  readonly arrivalsEnded: boolean;
  readonly queues: readonly QueueView[];
  readonly random: () => number;
  batches(): BatchView[];
  ahead(stop: number): readonly QueueView[];
  timeTo(stop: number, queue: QueueView): number;
}

/** What a visit, or one slot in it, counts. */
export interface VisitCounts {
  readonly served: number;
  readonly found: number;
  readonly remaining: number;
}

export class LinesView implements QueueView {
  readonly #lines: readonly Line[];

  /** `lines` are this queue's, most urgent first. */
  constructor(
    readonly name: string,
    readonly index: number,
    readonly isDepot: boolean,
    lines: readonly Line[],
  ) {
    this.#lines = lines;
    Object.freeze(this);
  }

  get length(): number {
    let length = 0;
    for (let k = 0; k < this.#lines.length; k++) length += this.#lines[k].length;
    return length;
  }

  get waiting(): readonly Customer[] {
    const [first, ...others] = (this.#lines as CustomerLine[]).map(({ customers }) => customers);
    return first.concat(...others);
  }

  [INSPECT](): object {
    return shown(this, "name", "index", "length");
  }

  get oldest(): Customer | undefined {
    let oldest: Customer | undefined;
    for (const { customers } of this.#lines as CustomerLine[]) {
      if (customers.length > 0 && !(oldest && oldest.batch.number < customers[0].batch.number)) {
        oldest = customers[0];
      }
    }
    return oldest;
  }
}

export class StopView implements PolicyView {
  readonly server: number;
  readonly here: QueueView;
  readonly random: () => number;
  readonly #state: ServerState;
  readonly #stop: number;
  readonly #counts: VisitCounts;

  constructor(state: ServerState, stop: number, place: number, counts: VisitCounts) {
    this.#state = state;
    this.#stop = stop;
    this.#counts = counts;
    this.server = state.index;
    this.here = state.queues[place];
    this.random = state.random;
    Object.freeze(this);
  }

  get now(): number {
    return this.#state.now;
  }

  get elapsed(): number {
    return this.#state.elapsed;
  }

  get toDeliver(): number {
    return this.#state.toDeliver;
  }

  get arrivalsEnded(): boolean {
    return this.#state.arrivalsEnded;
  }

  // Lists are copied, so that sorting one does no harm. Loops over a frozen one would be slow.
  get queues(): readonly QueueView[] {
    return this.#state.queues.slice();
  }

  get ahead(): readonly QueueView[] {
    return this.#state.ahead(this.#stop).slice();
  }

  get batches(): readonly BatchView[] {
    return this.#state.batches();
  }

  get served(): number {
    return this.#counts.served;
  }

  get found(): number {
    return this.#counts.found;
  }

  get remaining(): number {
    return this.#counts.remaining;
  }

  [INSPECT](): object {
    return shown(
      this,
      "now",
      "server",
      "here",
      "served",
      "found",
      "remaining",
      "elapsed",
      "toDeliver",
      "queues",
      "batches",
    );
  }

  get timeTo(): (queue: QueueView) => number {
    return (queue) => this.#state.timeTo(this.#stop, queue);
  }
}
