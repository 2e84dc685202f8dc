// Servers that share one line of batches, and come and go. See docs/methods.md#rosters.
import type { Arrival } from "../model/batches/kind";
import { Overloaded } from "../model/stability";
import { indices } from "../numerics/arrays";
import type { CrewChange } from "../rosters/timetable";
import { counted, quote } from "../text/wording";
import type { Dispatcher } from "./dispatchers";
import { type PooledBatch, PooledServer } from "./pooled-server";
import { Queues } from "./queues";
import type { Observer } from "./recorder";
import type { ServerSetup } from "./server";
import { SharedLine } from "./shared-line";

export interface PoolSetup {
  /** For each queue, a function that draws a service time. */
  draws: readonly (() => number)[];
  classes: readonly string[];
  dispatcher: Dispatcher;
  /** By default the model's servers, for good. */
  crew?: Iterator<CrewChange, void>;
  observer?: Observer;
  /** Whether batches keep coming, so that a line that keeps growing must end the run. */
  isEndless: boolean;
}

const LONGEST_LINE = 1_000_000;

export class Pool {
  private now = 0;
  private readonly line: SharedLine;
  /** The most batches that a server is given. Only pooled dispatch holds any back from a server on duty. */
  private readonly room: number;
  /** By picker, the servers that are on duty or in overtime. */
  private readonly byPicker = new Map<number, PooledServer>();
  private present: PooledServer[] = [];
  private onDuty: PooledServer[] = [];
  private readonly spare: PooledServer[] = [];
  private readonly crew: Iterator<CrewChange, void>;
  private next: CrewChange | void;
  private lastChange = 0;

  constructor(
    private readonly shared: ServerSetup,
    private readonly setup: PoolSetup,
  ) {
    const { priorities, dispatch, cart, servers } = shared.system;
    this.line = new SharedLine(setup.classes, priorities);
    this.room = dispatch === "pool" ? cart : Infinity;
    this.crew = setup.crew ?? [{ time: 0, onDuty: indices(servers) }].values();
    this.next = this.crew.next().value;
    this.runUntil(0);
  }

  /** Its service times are drawn now, so that they are the same whoever serves it, and whenever. */
  arrive(number: number, { counts, class: index }: Arrival): void {
    const { draws, isEndless } = this.setup;
    const serviceTimes: number[] = [];
    for (let at = 0; at < counts.length; at += 2) {
      for (let left = counts[at + 1]; left > 0; left--) serviceTimes.push(draws[counts[at]]());
    }
    // A sampler may use its list of counts again.
    const own = isEndless ? counts.slice() : counts;
    this.line.add({ number, time: this.now, counts: own, class: index, serviceTimes });
    this.deal();
    if (isEndless && this.line.length > LONGEST_LINE) {
      throw new Overloaded(
        "dispatch",
        `is ${quote(this.shared.system.dispatch)}, and ${counted(LONGEST_LINE, "batch", "batches")} came to wait for a server. The system is unstable. Use more servers, a larger cart or a lower load.`,
      );
    }
  }

  /** With a `time` of Infinity, it runs until every batch is delivered or the crew has no more changes. */
  runUntil(time: number): void {
    while (this.next && this.next.time <= time && !(time === Infinity && this.isEmpty)) {
      this.runServers(this.next.time);
      this.changeCrew(this.next.onDuty);
      this.next = this.crew.next().value;
    }
    this.runServers(time);
    if (time === Infinity) this.recordOvertime();
  }

  private get isEmpty(): boolean {
    return this.line.length === 0 && this.present.every(({ held }) => held === 0);
  }

  /** Servers affect each other only as they unload and take more, so only that is done in order of time. */
  private runServers(until: number): void {
    const { present, now } = this;
    for (let k = 0; k < present.length; k++) present[k].expectAt(now, until);
    for (;;) {
      let first: PooledServer | undefined;
      const isShared = this.line.length > 0;
      for (let k = 0; k < present.length; k++) {
        const server = present[k];
        if (server.runAlone(isShared) && !(first && first.now <= server.now)) first = server;
      }
      if (!first) break;
      first.step();
    }
    this.now = until;
  }

  /** At an event, gives out as many batches as there is room for. */
  private deal(): void {
    const { line, onDuty, room } = this;
    while (line.length > 0 && onDuty.length > 0) {
      const server = this.setup.dispatcher(onDuty, line.first.number);
      if (server.held >= room) return;
      server.takeAtEvent(line.take());
    }
  }

  /** Between events, fills a server that has unloaded. No other has room, or the line would be empty. */
  private readonly refill = (server: PooledServer): void => {
    while (this.line.length > 0 && server.held < this.room) server.take(this.line.take());
  };

  private changeCrew(pickers: readonly number[]): void {
    const { byPicker, now } = this;
    this.recordOvertime();
    const staying = new Set(pickers);
    // With no cart the line is always empty, so whoever joins a pool gets a share of what the others hold.
    const sharesOut =
      this.shared.system.dispatch === "pool" &&
      this.room === Infinity &&
      pickers.some((picker) => !byPicker.get(picker)?.onDuty);
    const returned: PooledBatch[][] = [];
    for (const [picker, server] of byPicker) {
      if (server.onDuty && (sharesOut || !staying.has(picker))) returned.push(server.handBack(now));
      server.onDuty &&= staying.has(picker);
      if (server.onDuty || server.held > 0) continue;
      byPicker.delete(picker);
      this.spare.push(server);
    }
    this.onDuty = pickers.map((picker) => byPicker.get(picker) ?? this.start(picker));
    for (const server of this.onDuty) server.onDuty = true;
    this.present = [...new Set([...this.onDuty, ...byPicker.values()])];
    this.line.putBack(returned.flat());
    this.deal();
  }

  private start(picker: number): PooledServer {
    const { shared, byPicker } = this;
    const { draws, classes, observer } = this.setup;
    const index = byPicker.size;
    const server =
      this.spare.pop() ??
      new PooledServer(
        index,
        shared,
        new Queues(shared.system, draws, classes, true),
        index === 0 ? observer : undefined,
      );
    server.refill = this.refill;
    server.startAt(this.now);
    byPicker.set(picker, server);
    return server;
  }

  /** Records the work done off duty since the last change of crew. */
  private recordOvertime(): void {
    const { lastChange, now } = this;
    for (const { onDuty, backlog, lastDelivery } of this.present) {
      const until = backlog.size > 0 ? now : Math.min(now, lastDelivery);
      if (!onDuty && until > lastChange) this.shared.recorder.overtime?.(lastChange, until);
    }
    this.lastChange = now;
  }
}
