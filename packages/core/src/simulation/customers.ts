// Batches and customers as objects, for policies that tell them apart. A user's function sees
// these objects, so their state is private, and the simulator reaches it by static methods.
import type { BatchView, Customer, QueueView } from "../model/policies/policy";
import type { Line } from "./line";
import type { Workload } from "./workload";

/** Node's console shows what this method returns, since it cannot see private state. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

export const shown = <View>(view: View, ...keys: (keyof View)[]): object =>
  Object.fromEntries(keys.map((key) => [key, view[key]]));

export class OpenBatch implements BatchView {
  readonly #number: number;
  readonly #class: string | undefined;
  readonly #arrival: number;
  readonly #entry: number;
  /** Its customers are linked from the last to the first, which is quicker than a list. */
  #last: WaitingCustomer | undefined;
  #size = 0;
  #left = 0;
  #work = 0;

  constructor(number: number, className: string | undefined, arrival: number, entry: number) {
    this.#number = number;
    this.#class = className;
    this.#arrival = arrival;
    this.#entry = entry;
  }

  get number(): number {
    return this.#number;
  }

  get class(): string | undefined {
    return this.#class;
  }

  get arrival(): number {
    return this.#arrival;
  }

  get size(): number {
    return this.#size;
  }

  get left(): number {
    return this.#left;
  }

  get work(): number {
    return this.#work;
  }

  get waiting(): readonly Customer[] {
    const waiting = [];
    for (let one = this.#last; one; one = WaitingCustomer.previousOf(one)) {
      if (WaitingCustomer.ticketOf(one) >= 0) waiting.push(one);
    }
    return waiting.reverse();
  }

  [INSPECT](): object {
    return shown(this, "number", "class", "arrival", "size", "left", "work");
  }

  static add(batch: OpenBatch, queue: QueueView, time: number, ticket: number): WaitingCustomer {
    batch.#size++;
    batch.#left++;
    batch.#work += time;
    return (batch.#last = new WaitingCustomer(queue, batch, time, ticket, batch.#last));
  }

  static entryOf(batch: OpenBatch): number {
    return batch.#entry;
  }

  /** Notes that a service begins, and gives the batch's entry in the backlog. */
  static serve(batch: OpenBatch, time: number): number {
    batch.#work = --batch.#left === 0 ? 0 : Math.max(0, batch.#work - time);
    return batch.#entry;
  }
}

export class WaitingCustomer implements Customer {
  readonly #queue: QueueView;
  readonly #batch: OpenBatch;
  readonly #serviceTime: number;
  readonly #previous: WaitingCustomer | undefined;
  #ticket: number;

  constructor(
    queue: QueueView,
    batch: OpenBatch,
    serviceTime: number,
    ticket: number,
    previous?: WaitingCustomer,
  ) {
    this.#previous = previous;
    this.#queue = queue;
    this.#batch = batch;
    this.#serviceTime = serviceTime;
    this.#ticket = ticket;
  }

  get queue(): QueueView {
    return this.#queue;
  }

  get batch(): OpenBatch {
    return this.#batch;
  }

  get serviceTime(): number {
    return this.#serviceTime;
  }

  [INSPECT](): object {
    return shown(this, "queue", "batch", "serviceTime");
  }

  /** How many had joined its line before it; −1 once it is taken. */
  static ticketOf(customer: WaitingCustomer): number {
    return customer.#ticket;
  }

  /** The customer of its batch who joined before it. */
  static previousOf(customer: WaitingCustomer): WaitingCustomer | undefined {
    return customer.#previous;
  }

  static take(customer: WaitingCustomer): void {
    customer.#ticket = -1;
  }
}

const isOpen = ({ left }: OpenBatch): boolean => left > 0;

/** One server's unfinished batches, oldest first. */
export class OpenBatches {
  /** Finished ones are cleared out once they are more than half. */
  private batches: OpenBatch[] = [];
  private finished = 0;

  /** The one whose customers are joining their lines. */
  get latest(): OpenBatch {
    return this.batches[this.batches.length - 1];
  }

  get oldest(): OpenBatch | undefined {
    return this.batches.find(isOpen);
  }

  add(batch: OpenBatch): void {
    if (this.finished > 32 + this.batches.length / 2) this.clear();
    this.batches.push(batch);
  }

  noteFinished(): void {
    this.finished++;
  }

  list(): OpenBatch[] {
    if (this.finished > 0) this.clear();
    return this.batches.slice();
  }

  private clear(): void {
    this.batches = this.batches.filter(isOpen);
    this.finished = 0;
  }
}

/** A line whose customers may be served in any order. */
export class CustomerLine implements Line {
  /** Oldest first. */
  readonly customers: WaitingCustomer[] = [];
  joined = 0;
  /** The index of the customer whom `take` takes. */
  chosen = 0;
  /** How many had joined when the last service here began. */
  joinedAtLastService = 0;
  private time = 0;

  constructor(
    private readonly view: QueueView,
    private readonly index: number,
    private readonly workload: Workload,
    private readonly batches: OpenBatches,
  ) {}

  get queue(): number {
    return this.view.index;
  }

  get length(): number {
    return this.customers.length;
  }

  add(_: number, count: number): void {
    const { latest } = this.batches;
    for (let left = count; left > 0; left--) {
      const time = this.workload.next(this.index);
      this.customers.push(OpenBatch.add(latest, this.view, time, this.joined++));
    }
  }

  amongFirst(count: number): number {
    const { customers } = this;
    let low = 0;
    for (let high = customers.length; low < high;) {
      const middle = (low + high) >> 1;
      if (WaitingCustomer.ticketOf(customers[middle]) < count) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  take(): number {
    const { customers, chosen } = this;
    const customer = customers[chosen];
    // In a short line this loop is quicker than `shift` or `splice`.
    if (customers.length - chosen < 32) {
      for (let k = chosen + 1; k < customers.length; k++) customers[k - 1] = customers[k];
      customers.pop();
    } else if (chosen === 0) customers.shift();
    else customers.splice(chosen, 1);
    WaitingCustomer.take(customer);
    this.chosen = 0;
    this.joinedAtLastService = this.joined;
    this.time = customer.serviceTime;
    if (customer.batch.left === 1) this.batches.noteFinished();
    return OpenBatch.serve(customer.batch, this.time);
  }

  withdraw(batches: ReadonlySet<number>): number[] {
    for (const customer of this.customers.splice(0)) {
      const { batch, serviceTime } = customer;
      if (!batches.has(OpenBatch.entryOf(batch))) {
        this.customers.push(customer);
        continue;
      }
      WaitingCustomer.take(customer);
      if (batch.left === 1) this.batches.noteFinished();
      OpenBatch.serve(batch, serviceTime);
    }
    return this.customers.map(({ serviceTime }) => serviceTime);
  }

  service(): number {
    return this.workload.begin(this.time);
  }
}
