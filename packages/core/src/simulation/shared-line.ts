import type { PooledBatch } from "./pooled-server";

/** The batches that wait for a server: by priority, and then in order of arrival. */
export class SharedLine {
  length = 0;
  /** By priority. Those before `head` have been taken. */
  private readonly lines: { batches: PooledBatch[]; head: number }[];
  private readonly rankOf: readonly number[];

  constructor(classes: readonly string[], priorities: readonly string[]) {
    this.rankOf = classes.map((name) => Math.max(0, priorities.indexOf(name)));
    this.lines = Array.from({ length: priorities.length || 1 }, () => ({ batches: [], head: 0 }));
  }

  get first(): PooledBatch {
    const { batches, head } = this.mostUrgent();
    return batches[head];
  }

  add(batch: PooledBatch): void {
    this.lineOf(batch).batches.push(batch);
    this.length++;
  }

  take(): PooledBatch {
    const line = this.mostUrgent();
    const batch = line.batches[line.head++];
    this.length--;
    if (line.head > 64 && 2 * line.head > line.batches.length) {
      line.batches = line.batches.slice(line.head);
      line.head = 0;
    }
    return batch;
  }

  /** Returns batches to the places that their arrival gives them. */
  putBack(returned: PooledBatch[]): void {
    for (const batch of returned.sort((a, b) => b.number - a.number)) {
      const line = this.lineOf(batch);
      if (line.head === 0) {
        line.head = returned.length;
        line.batches = returned.concat(line.batches);
      }
      const { batches } = line;
      let at = --line.head;
      for (; batches[at + 1]?.number < batch.number; at++) batches[at] = batches[at + 1];
      batches[at] = batch;
      this.length++;
    }
  }

  private lineOf(batch: PooledBatch): SharedLine["lines"][number] {
    return this.lines[batch.class < 0 ? 0 : this.rankOf[batch.class]];
  }

  private mostUrgent(): SharedLine["lines"][number] {
    let rank = 0;
    while (this.lines[rank].head === this.lines[rank].batches.length) rank++;
    return this.lines[rank];
  }
}
