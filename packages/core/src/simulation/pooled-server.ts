import type { Arrival } from "../model/batches/kind";
import { Server } from "./server";

/** A batch that may wait for a server, and may be handed back by one. */
export interface PooledBatch extends Arrival {
  number: number;
  /** When it arrived, on the clock. */
  time: number;
  /** In the order of its counts. */
  serviceTimes: readonly number[];
}

/** A server that takes its batches from a pool, and goes on and off duty. */
export class PooledServer extends Server {
  onDuty = false;
  /** Called, while it is on duty, whenever it has unloaded. */
  refill?: (server: PooledServer) => void;
  /** On the clock. It lies ahead while the server walks to the drop-off. */
  lastDelivery = 0;
  private busySince = 0;
  /** By entry of the backlog. */
  private readonly taken: PooledBatch[] = [];

  /** Puts it at the first stop, with nothing in hand, at this time on the clock. */
  startAt(now: number): void {
    this.origin = now;
    this.time = this.nextEvent = this.stop = this.dropped = 0;
    this.visit = undefined;
    this.woken = false;
  }

  /** Learns that the last event was at `now` on the clock, and that the next is at `until`. */
  expectAt(now: number, until: number): void {
    this.origin = now - this.nextEvent;
    this.expect(until - now);
  }

  /**
   * Takes the steps before the next event. If others wait to take from the same line, `isShared`, it
   * stops short of any step in which it may unload. Says whether it did stop short.
   */
  runAlone(isShared: boolean): boolean {
    const { backlog, walksInNoTime } = this;
    // An idle server moves its origin, and with that the number that stands for the next event.
    while (backlog.size + this.dropped > 0 && this.time < this.nextEvent - this.slack) {
      if (isShared && (this.dropped > 0 || (walksInNoTime && backlog.unfinished === 0))) {
        return true;
      }
      this.step(isShared && walksInNoTime ? -Infinity : this.nextEvent - this.slack);
    }
    return false;
  }

  takeAtEvent(batch: PooledBatch): void {
    if (this.time < this.nextEvent) this.catchUp();
    this.take(batch, this.nextEvent);
  }

  /** `time` is its own, like `this.time`. */
  take(batch: PooledBatch, time = this.time): void {
    if (this.backlog.size === 0) this.busySince = Math.max(this.origin + time, this.lastDelivery);
    const arrived = Math.min(time, batch.time - this.origin);
    const entry = this.open(batch.number, batch, arrived, batch.serviceTimes);
    this.backlog.left[entry] = batch.serviceTimes.length;
    this.taken[entry] = batch;
  }

  /** Gives up the batches of which no service has begun. `now` is the clock's time. */
  handBack(now: number): PooledBatch[] {
    const { backlog, taken } = this;
    const entries = new Set(
      backlog
        .unfinishedEntries()
        .filter((entry) => backlog.left[entry] === taken[entry].serviceTimes.length),
    );
    if (entries.size === 0) return [];
    this.waiting.withdraw(entries);
    this.visit?.recount();
    for (const entry of entries) backlog.withdraw(entry);
    this.cart?.keepOnly(backlog.size);
    if (backlog.size === 0) this.recorder.busy?.(this.busySince, Math.max(now, this.lastDelivery));
    return [...entries].map((entry) => taken[entry]);
  }

  protected override dropOff(): void {
    const { size } = this.backlog;
    super.dropOff();
    if (this.backlog.size === size) return;
    this.lastDelivery = this.now;
    if (this.backlog.size === 0) this.recorder.busy?.(this.busySince, this.now);
  }

  protected override unload(): void {
    super.unload();
    if (this.onDuty) this.refill!(this);
  }
}
