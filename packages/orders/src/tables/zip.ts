import { quote, reject, sum } from "@sojourn/core/internal";
import { damaged, type ReadProgress } from "./row";
import { enforceUnpacked, inflated, inPieces, verified } from "./unpack";

export interface Entry {
  name: string;
  /** Unpacked. */
  size: number;
  pieces(progress?: ReadProgress): Iterable<Uint8Array>;
}

const WHAT = "a zip archive";
const [END, END_64_LOCATOR, CENTRAL] = [0x06054b50, 0x07064b50, 0x02014b50];
const [STORED, DEFLATED] = [0, 8];
/** A field with this value has its real value in the ZIP64 extra field. */
const TOO_LARGE = 0xffffffff;

// fflate unpacks an entry only whole, or only in the order stored. A workbook needs its parts in
// its own order and in pieces, so the directory is read here (PKWARE's APPNOTE, section 4.3).
function* directory(bytes: Uint8Array): Generator<Entry> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const short = (at: number): number => view.getUint16(at, true);
  const word = (at: number): number => view.getUint32(at, true);
  const long = (at: number): number => Number(view.getBigUint64(at, true));
  let end = bytes.length - 22;
  while (end >= 0 && word(end) !== END) end--;
  if (end < 0) damaged(WHAT, "its directory is missing, as if it were cut short");
  const wide = end >= 20 && word(end - 20) === END_64_LOCATOR;

  for (let at = wide ? long(long(end - 12) + 48) : word(end + 16); word(at) === CENTRAL;) {
    const [flags, method, crc] = [short(at + 8), short(at + 10), word(at + 16)];
    const extras = at + 46 + short(at + 28);
    const name = new TextDecoder().decode(bytes.subarray(at + 46, extras)).replaceAll("\\", "/");
    const fields = [word(at + 24), word(at + 20), word(at + 42)];
    for (let extra = extras; extra + 4 <= extras + short(at + 30); extra += 4 + short(extra + 2)) {
      for (let k = 0, next = extra + 4; k < 3 && short(extra) === 1; k++) {
        if (fields[k] === TOO_LARGE) fields[k] = long((next += 8) - 8);
      }
    }
    const [size, packedSize, header] = fields;
    const start = header + 30 + short(header + 26) + short(header + 28);
    const packed = bytes.subarray(start, start + packedSize);
    yield {
      name,
      size,
      pieces(progress) {
        const refuse = (how: string): never =>
          reject("The file", `holds ${quote(name)} ${how}. Unpack it first.`);
        if (flags & 1) refuse("under a password");
        if (method !== STORED && method !== DEFLATED) refuse(`packed by zip method ${method}`);
        const unpack = method === STORED ? inPieces : inflated;
        return verified(unpack(packed, progress), { size, crc }, WHAT);
      },
    };
    at = extras + short(at + 30) + short(at + 32);
  }
}

/** An archive's files by their lower-case names. It refuses one that would unpack to too much. */
export function entriesOf(bytes: Uint8Array): Map<string, Entry> {
  try {
    const entries = [...directory(bytes)];
    enforceUnpacked(sum(entries.map(({ size }) => size)));
    return new Map(entries.map((entry) => [entry.name.replace(/^\//, "").toLowerCase(), entry]));
  } catch (error) {
    return damaged(WHAT, error instanceof RangeError ? "its directory points outside it" : error);
  }
}
