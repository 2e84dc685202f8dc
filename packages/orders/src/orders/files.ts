import { counted, InputError, listOf, quote, type Skipped } from "@sojourn/core/internal";
import type { Row } from "../tables/row";

/** Quoted text, which is left alone, or a mention of lines such as "lines 3, 4 and 9 more". */
const LINES = /"(?:[^"\\]|\\.)*"|\b[Ll]ines? \d+(?:(?:, | and )\d+\b(?! more))*/g;

/** The files of one history. While they are read, lines are numbered on from one file to the next. */
export class Files {
  private readonly all: { name: string; linesBefore: number }[] = [];
  private lines = 0;

  get names(): string[] {
    return this.all.map(({ name }) => name);
  }

  begin(name: string): void {
    this.all.push({ name, linesBefore: this.lines });
  }

  /** Numbers rows of the latest file, in place. */
  numberOn(rows: readonly Row[]): void {
    const { linesBefore } = this.all.at(-1)!;
    if (linesBefore > 0) for (const row of rows) row.line += linesBefore;
    this.lines = rows.at(-1)?.line ?? this.lines;
  }

  indexOf(line: number): number {
    let low = 0;
    for (let high = this.all.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (this.all[middle].linesBefore < line) low = middle;
      else high = middle;
    }
    return low;
  }

  /** A line's number in its own file, and that file if there are several. */
  placeOf(line: number): { line: number; file?: string } {
    if (this.all.length < 2) return { line };
    const { name, linesBefore } = this.all[this.indexOf(line)];
    return { line: line - linesBefore, file: name };
  }

  /** The name of an order that is one row. In any file but the first it has the file's name. */
  rowName(line: number): string {
    const { name, linesBefore } = this.all.at(-1)!;
    return linesBefore > 0 ? `row ${line - linesBefore} of ${name}` : `row ${line}`;
  }

  /** `message`, with each line that it mentions given by its file. */
  readonly located = (message: string): string => {
    if (this.all.length < 2) return message;
    return message.replace(LINES, (mention) => {
      if (mention.startsWith('"')) return mention;
      const places = mention.match(/\d+/g)!.map((number) => this.placeOf(Number(number)));
      let k = 0;
      // Of several lines in one file, the last names it.
      return mention.replace(/\d+/g, () => {
        const { line, file } = places[k++];
        return places[k]?.file === file ? String(line) : `${line} of ${quote(file)}`;
      });
    });
  };

  locatedError(error: unknown): unknown {
    if (!(error instanceof InputError) || this.all.length < 2) return error;
    return new InputError(
      error.problems.map(({ field, message }) => ({ field, message: this.located(message) })),
    );
  }

  locatedLines(skipped: Skipped): Skipped {
    if (this.all.length < 2) return skipped;
    const places = skipped.lines.map((line) => this.placeOf(line));
    return {
      ...skipped,
      lines: places.map(({ line }) => line),
      files: places.map(({ file }) => file!),
    };
  }

  /** A warning about orders, given by name, that have lines in more than one file. */
  static overlap(orders: readonly string[]): string[] {
    if (orders.length === 0) return [];
    const names = listOf(orders.slice(0, 100).map(quote), "and", 3).replace(/\d+ more$/, "others");
    return [
      `The lines of ${counted(orders.length, "order")} lie in more than one file, and are added together: ${names}. If the exports overlap, remove the repeats. If numbers start again, add the date to the option order, as in "Order,date(Placed)".`,
    ];
  }
}
