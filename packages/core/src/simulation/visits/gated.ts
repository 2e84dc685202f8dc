import type { PlannedStop } from "../../model/route";
import { wrap } from "../../numerics/arrays";
import type { Line } from "../line";
import { type Gate, NONE, type ServerView, type VisitRule } from "../rules";

/** At stop `v` of `stops`, serves those who were waiting as the visit `lead` stops earlier began. */
export class Gated implements VisitRule, Gate {
  readonly gate = this;
  readonly closesAt: number;
  private readonly queue: number;
  private readonly line: Line;
  private readonly cyclesAhead: number;
  /**
   * For each coming visit, how many had joined the line when its gate closed. An entry left over
   * from before skipped empty cycles admits nobody, which is right, since nobody was waiting.
   */
  private readonly joined: Float64Array;
  private admitted = 0;

  constructor(
    private readonly server: ServerView,
    { queue, lead }: PlannedStop,
    v: number,
    stops: number,
  ) {
    this.queue = queue;
    this.line = server.lines[queue];
    this.closesAt = wrap(v - lead, stops);
    this.cyclesAhead = Math.floor((this.closesAt + lead) / stops);
    this.joined = new Float64Array(1 + Math.floor(lead / stops));
  }

  close(): void {
    this.joined[this.entry(this.cyclesAhead)] = this.line.joined;
  }

  begin(): void {
    this.admitted = this.joined[this.entry(0)] - (this.line.joined - this.line.length);
  }

  next(): number {
    return this.admitted-- > 0 ? this.queue : NONE;
  }

  private entry(cyclesAhead: number): number {
    const { length } = this.joined;
    return length > 1 ? (this.server.cycle + cyclesAhead) % length : 0;
  }
}
