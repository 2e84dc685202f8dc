import { reject } from "../input/errors";
import { quote } from "../text/wording";

/** A file's contents: its text, its bytes, or a stream of either. */
export type Source = string | Uint8Array | ArrayBuffer | AsyncIterable<Uint8Array | string>;

/** The number of leading bytes needed to detect the encoding. */
const SNIFFED = 4;

function markedEncoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe)) {
    reject("encoding", "is UTF-32, which cannot be read. Save the file as UTF-8.");
  }
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0)) return "utf-16be";
  return undefined;
}

function strictDecoder(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    return reject(
      "encoding",
      `is ${quote(encoding)}. Use a name such as "utf-8" or "windows-1250".`,
    );
  }
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/**
 * Turns bytes into text, piece by piece. A byte-order mark decides the encoding, then the one
 * named. Otherwise it is UTF-8, unless the first bytes beyond ASCII are not: then Windows-1252.
 */
export class Decoder {
  readonly warnings: string[] = [];
  private decoder?: TextDecoder;
  private held: Uint8Array = new Uint8Array(0);
  private started = false;

  constructor(
    private readonly encoding?: string,
    private readonly remedy = "save it as UTF-8",
  ) {}

  decode(piece: Uint8Array, last: boolean): string {
    let bytes = this.held.length > 0 ? joinBytes([this.held, piece]) : piece;
    let end = bytes.length;
    if (!this.started && (last || end >= SNIFFED)) {
      this.started = true;
      const known = markedEncoding(bytes) ?? this.encoding;
      if (known !== undefined) this.decoder = strictDecoder(known);
    }
    if (!this.started) end = 0;
    // Hold back a multi-byte character that may be cut in two: it would look like invalid UTF-8.
    else if (!this.decoder && !last) while (end > 0 && bytes[end - 1] > 127) end--;
    [bytes, this.held] = [bytes.subarray(0, end), bytes.slice(end)];
    if (!this.decoder) return this.decodeUndecided(bytes);
    try {
      // Streaming also avoids a shortcut in some Node versions that reads Windows-1252 as Latin-1.
      return this.decoder.decode(bytes, { stream: true }) + (last ? this.decoder.decode() : "");
    } catch {
      const remedy = `To mend that, ${this.remedy}.`;
      return reject(
        "encoding",
        `is ${this.decoder.encoding} at first, but not all through. ${remedy}`,
      );
    }
  }

  private decodeUndecided(bytes: Uint8Array): string {
    try {
      const text = strictDecoder("utf-8").decode(bytes);
      if (text.length < bytes.length) this.decoder = strictDecoder("utf-8");
      return text;
    } catch {
      this.decoder = strictDecoder("windows-1252");
      this.warnings.push(
        `The file is not UTF-8, and is read as Windows-1252. If it looks wrong, ${this.remedy}.`,
      );
      return this.decoder.decode(bytes, { stream: true });
    }
  }
}
