import { counted, listOf, type Skipped } from "@sojourn/core/internal";

const MOST_KEPT = 1000;

export class SkipLog {
  private readonly byReason = new Map<string, Skipped>();

  private readonly remarks = new Map<string, string>();

  constructor(private readonly verb = "Left out") {}

  /** Appends `sentence` to the warning for `reason`, if any line has that reason. */
  remark(reason: string, sentence: string): void {
    if (!this.remarks.has(reason)) this.remarks.set(reason, ` ${sentence}`);
  }

  add(reason: string, line: number): void {
    let entry = this.byReason.get(reason);
    if (!entry) this.byReason.set(reason, (entry = { reason, count: 0, lines: [] }));
    if (entry.count++ < MOST_KEPT) entry.lines.push(line);
  }

  get entries(): Skipped[] {
    return [...this.byReason.values()].map((entry) => (entry.lines.sort((a, b) => a - b), entry));
  }

  get sentences(): string[] {
    return this.entries.map(({ reason, count, lines }) => {
      const shown = lines.slice(0, 8).map(String);
      const where = listOf(
        count > shown.length ? [...shown, `${count - shown.length} more`] : shown,
        "and",
      );
      return `${this.verb} ${counted(count, "line")} with ${reason}: line${count > 1 ? "s" : ""} ${where}.${this.remarks.get(reason) ?? ""}`;
    });
  }
}
