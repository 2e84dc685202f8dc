import { enforce, once } from "@sojourn/core/internal";
import { Gunzip, Inflate } from "fflate";
import { damaged, PIECE, type ReadProgress } from "./row";

/** Compressed bytes per step. Deflate's ratio is about 1000 at most, so a step gives a few MB. */
const STEP = 1 << 13;

export function enforceUnpacked(bytes: number): void {
  enforce(
    "unpackedBytes",
    "The file's unpacked size in bytes",
    bytes,
    "Unpack it, or export a shorter period as CSV.",
  );
}

const crcTable = once(() =>
  new Int32Array(256).map((_, byte) => {
    for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? 0xedb88320 ^ (byte >>> 1) : byte >>> 1;
    return byte;
  }),
);

function crc32(bytes: Uint8Array, before: number): number {
  const table = crcTable();
  let crc = ~before;
  for (let k = 0; k < bytes.length; k++) crc = table[(crc ^ bytes[k]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

export function* inPieces(bytes: Uint8Array, progress?: ReadProgress): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += PIECE) {
    if (progress) progress.share = at / bytes.length;
    yield bytes.subarray(at, at + PIECE);
  }
}

function* through(
  stream: Inflate | Gunzip,
  packed: Uint8Array,
  what: string,
  progress?: ReadProgress,
): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  stream.ondata = (bytes) => void ready.push(bytes);
  for (let at = 0; at < packed.length; at += STEP) {
    if (progress) progress.share = at / packed.length;
    try {
      stream.push(packed.subarray(at, at + STEP), at + STEP >= packed.length);
    } catch (error) {
      damaged(what, error);
    }
    for (const bytes of ready.splice(0)) yield* inPieces(bytes);
  }
}

export const inflated = (packed: Uint8Array, progress?: ReadProgress): Generator<Uint8Array> =>
  through(new Inflate(), packed, "a zip archive", progress);

/** Yields `pieces`, and checks them against the size and checksum that the archive states. */
export function* verified(
  pieces: Iterable<Uint8Array>,
  stated: { size: number; crc: number },
  what: string,
): Generator<Uint8Array> {
  let [size, crc] = [0, 0];
  for (const piece of pieces) {
    if ((size += piece.length) > stated.size) damaged(what, "it unpacks to more than it states");
    crc = crc32(piece, crc);
    yield piece;
  }
  if (size < stated.size || crc !== stated.crc) damaged(what, "its checksum does not match");
}

/** Decompresses gzip. The stated size is unreliable, so a first pass measures the real one. */
export function gunzipped(packed: Uint8Array, progress: ReadProgress): Iterable<Uint8Array> {
  if (packed.length < 18) damaged("gzip", "it is cut short");
  const trailer = new DataView(packed.buffer, packed.byteOffset + packed.length - 8, 8);
  const measured = new Gunzip();
  let size = 0;
  let members = 1;
  measured.onmember = () => void members++;
  for (const piece of through(measured, packed, "gzip")) enforceUnpacked((size += piece.length));
  const pieces = through(new Gunzip(), packed, "gzip", progress);
  // Only the last member's checksum is at a known place.
  return members > 1 ? pieces : verified(pieces, { size, crc: trailer.getUint32(0, true) }, "gzip");
}
