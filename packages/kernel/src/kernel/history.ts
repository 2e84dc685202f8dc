import type { Json } from "@sojourn/widgets/internal";

const MOST = 1000;

export class History {
  private readonly entries: [line: number, code: string][] = [];

  add(line: number, code: string): void {
    if (this.entries.push([line, code]) > MOST) this.entries.shift();
  }

  recall({ hist_access_type: access, n, start, stop, pattern, unique, output }: Json): Json {
    let { entries } = this;
    if (access === "range") {
      entries = entries.filter(
        ([line]) => line >= Number(start ?? 0) && line < Number(stop || Infinity),
      );
    }
    if (access === "search") {
      const glob = String(pattern ?? "*")
        .replace(/[^\w*?]/g, "\\$&")
        .replace(/\*+/g, ".*")
        .replaceAll("?", ".");
      entries = entries.filter(([, code]) => new RegExp(`^${glob}$`, "s").test(code));
      if (unique) entries = [...new Map(entries.map((entry) => [entry[1], entry])).values()];
    }
    if (typeof n === "number") entries = entries.slice(Math.max(0, entries.length - n));
    // There is one session, whose number is 0.
    return { history: entries.map(([line, code]) => [0, line, output ? [code, null] : code]) };
  }
}
