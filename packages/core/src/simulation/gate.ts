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
