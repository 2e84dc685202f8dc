import { Decoder, quote, reject } from "@sojourn/core/internal";
import { DELIMITERS, RowSplitter } from "./delimited";
import { type Scorer, OPENING_ROWS, PIECE, type Row } from "./row";

function chooseDelimiter(opening: string, scorer: Scorer, given?: string): string {
  if (given !== undefined) {
    const delimiter = given === "tab" || given === "\\t" ? "\t" : given;
    if (/^[^"\r\n]$/.test(delimiter)) return delimiter;
    reject("delimiter", `is ${quote(given)}. Use one character, such as ";", or "tab".`);
  }
  const declared = /^"?sep=(.)"?\s*$/im.exec(opening.slice(0, opening.indexOf("\n")))?.[1];
  const scores = DELIMITERS.map((delimiter) =>
    scorer(
      new RowSplitter(delimiter)
        .split(opening.slice(0, 4 * PIECE), true, true)
        .slice(0, OPENING_ROWS),
    ),
  );
  return declared ?? DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** Text with every line end as "\n" and no byte-order mark, though either may straddle pieces. */
async function* textOf(
  pieces: AsyncIterable<Uint8Array | string>,
  decoder: Decoder,
): AsyncGenerator<string> {
  let afterReturn = false;
  const tidy = (text: string): string => {
    if (text.includes("\0")) reject("The file", "is not text. Save it as CSV or xlsx.");
    const rest = afterReturn && text[0] === "\n" ? text.slice(1) : text;
    if (text) afterReturn = text.endsWith("\r");
    return rest.replace(/\r\n?/g, "\n").replaceAll("\ufeff", "").replaceAll("\x1a", "");
  };
  for await (const piece of pieces) {
    yield tidy(typeof piece === "string" ? piece : decoder.decode(piece, false));
  }
  yield tidy(decoder.decode(new Uint8Array(0), true));
}

/** The rows of delimited text, which is never held whole. */
export async function* textRows(
  pieces: AsyncIterable<Uint8Array | string>,
  options: { encoding?: string; delimiter?: string; scorer: Scorer; warnings: string[] },
): AsyncGenerator<Row[]> {
  const { scorer, warnings } = options;
  const decoder = new Decoder(options.encoding, "save it as UTF-8 or set the option encoding");
  let splitter: RowSplitter | undefined;
  let waiting = "";
  const split = (last: boolean): Row[] => {
    splitter ??= new RowSplitter(chooseDelimiter(waiting, scorer, options.delimiter));
    return splitter.split(waiting, last);
  };
  for await (const text of textOf(pieces, decoder)) {
    waiting += text;
    if (waiting.length < (splitter ? 1 : 2 * PIECE)) continue;
    yield split(false);
    waiting = "";
  }
  yield split(true);
  warnings.push(...decoder.warnings, ...splitter!.mergedRows.sentences);
}
