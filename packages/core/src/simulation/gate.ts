import type { System } from "../model/system";
import { wrap } from "../numerics/arrays";
import type { Line } from "./line";

/** At stop `v` of `stops`, admits those who were in a line as the visit `lead` stops earlier began. */
export class Gate {
  /** The stop as whose visit begins it closes. */
  readonly closesAt: number;
  private readonly cyclesAhead: number;
  /**
   * For each coming visit, how many had joined the line when its gate closed. An entry left over
   * from before skipped empty cycles admits nobody, which is right, since nobody was waiting.
   */
  private readonly joined: Float64Array;

  constructor(
    private readonly line: Line,
    lead: number,
    v: number,
    stops: number,
  ) {
    this.closesAt = wrap(v - lead, stops);
    this.cyclesAhead = Math.floor((this.closesAt + lead) / stops);
    this.joined = new Float64Array(1 + Math.floor(lead / stops));
  }

  /** `cycle` counts how often the server has come round. */
  close(cycle: number): void {
    this.joined[this.entry(cycle + this.cyclesAhead)] = this.line.joined;
  }

  /** The visit in this `cycle` serves those among this many who first joined the line. */
  admits(cycle: number): number {
    return this.joined[this.entry(cycle)];
  }

  private entry(cycle: number): number {
    const { length } = this.joined;
    return length > 1 ? cycle % length : 0;
  }
}

/** All the gates of one server, which close as it goes round. */
export class Gates {
  /** How many times it has come round. Empty cycles may go uncounted. */
  cycle = 0;
  /** For each stop, the gates that close as its visit begins. */
  private readonly closing: Gate[][];
  private readonly hasLeads: boolean;
  /** The first stop that the last move passed over, if that matters; else −1. */
  private passedFrom = -1;

  constructor({ stops }: System, gates: readonly Gate[]) {
    this.closing = stops.map(() => []);
    for (const gate of gates) this.closing[gate.closesAt].push(gate);
    this.hasLeads = stops.some(({ slots }) => slots.some(({ lead }) => lead > 0));
  }

  /** The server sets out for the stop `to`, where the route's own is `next`. */
  moveOn(next: number, to: number): void {
    if (next === 0) this.cycle++;
    if (to !== next && this.hasLeads) this.passedFrom = next;
  }

  /** A visit begins. The gates of any stops that the move passed over close now too. */
  arriveAt(stop: number): void {
    if (this.passedFrom >= 0) this.passUpTo(stop);
    this.closeAt(stop);
  }

  private passUpTo(stop: number): void {
    const stops = this.closing.length;
    for (let v = this.passedFrom; v !== stop; v = (v + 1) % stops) {
      this.closeAt(v);
      if (v === stops - 1) this.cycle++;
    }
    this.passedFrom = -1;
  }

  private closeAt(stop: number): void {
    const gates = this.closing[stop];
    for (let k = 0; k < gates.length; k++) gates[k].close(this.cycle);
  }
}
