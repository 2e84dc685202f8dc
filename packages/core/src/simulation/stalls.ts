import { heartbeat } from "../work/work";

/** Counts the visits in which a server that chooses its own way gets nowhere. */
export class Stalls {
  /** The visits since its last service or arrival, and the moves since time last passed. */
  private visits = 0;
  private instantMoves = 0;
  /** Whether a random number was drawn since then, so that the next round may differ. */
  private hasDrawn = false;

  constructor(private readonly stops: number) {}

  /** `random`, with each draw noted. */
  watch(random: () => number): () => number {
    return () => {
      this.hasDrawn = true;
      return random();
    };
  }

  arrived(): void {
    this.visits = 0;
  }

  visited(served: number): void {
    if (served > 0) {
      this.visits = 0;
      this.hasDrawn = false;
    } else if ((++this.visits & 1023) === 0) heartbeat();
  }

  moved(tookTime: boolean): void {
    this.instantMoves = tookTime ? 0 : this.instantMoves + 1;
    if (tookTime) this.hasDrawn = false;
  }

  /** In an empty system: whether its moves would never reach the next event. */
  neverGetsOn(walksInNoTime: boolean): boolean {
    return this.instantMoves > 2 * this.stops + (walksInNoTime ? 0 : 1000);
  }

  /** Whether it goes round in no time and serves nobody, as it then would until an arrival. */
  get isCircling(): boolean {
    return Math.min(this.instantMoves, this.visits) > 100 + 20 * this.stops && !this.hasDrawn;
  }

  /** Whether it has served nobody for too long. A call costs more with more `batches`, so it then gets fewer. */
  isStuck(batches: number): boolean {
    return this.visits > Math.max(100 * this.stops, 1e6 / batches);
  }
}
