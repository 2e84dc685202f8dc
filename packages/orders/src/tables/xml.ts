import { Decoder, enforce } from "@sojourn/core/internal";
import { decode, Parser } from "saxen";
import { damaged } from "./row";
import type { Entry } from "./zip";

/** Raw attribute values: `decode` those that may hold XML entities. */
export type Attributes = Record<string, string | undefined>;

/** Elements go by their names without any prefix. */
export interface Handlers {
  open(name: string, attributes: () => Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

export { decode };

export function* textsOf(pieces: Iterable<Uint8Array>): Generator<string> {
  const decoder = new Decoder("utf-8");
  for (const piece of pieces) yield decoder.decode(piece, false);
  yield decoder.decode(new Uint8Array(0), true);
}

const local = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Streams XML, and yields `take()` after each piece. A `fragment` may leave elements open. */
export function* parsing<T>(
  texts: Iterable<string>,
  handlers: Handlers,
  take: () => T,
  fragment = false,
): Generator<T> {
  const parser = new Parser();
  let waiting = 0;
  parser.on("openTag", (name, attributes) => {
    waiting = 0;
    handlers.open(local(name), () => attributes() || {});
  });
  parser.on("closeTag", (name) => handlers.close?.(local(name)));
  parser.on("text", (text) => handlers.text?.(text.includes("&") ? decode(text) : text));
  parser.on("cdata", (text) => handlers.text?.(text));
  parser.on("error", (error) => damaged("a workbook", `its XML is broken (${error.message})`));
  for (const text of texts) {
    enforceCell(waiting);
    waiting += text.length;
    parser.write(text);
    yield take();
  }
  if (!fragment) parser.end();
  yield take();
}

export function enforceCell(length: number): void {
  enforce("orderRowBytes", "The length of one cell", length, "Export the table again.");
}

export function parsePart(part: Entry | undefined, handlers: Handlers): void {
  if (!part) return;
  enforceKept(part);
  Array.from(parsing(textsOf(part.pieces()), handlers, () => {}));
}

export function enforceKept({ name, size }: Entry): void {
  enforce(
    "workbookBytes",
    `The unpacked size of the workbook's ${name}`,
    size,
    "Save it as CSV, which streams.",
  );
}

export function attribute(attributes: Attributes, name: string): string | undefined {
  const key = Object.keys(attributes).find((one) => local(one) === name);
  return key === undefined ? key : decode(attributes[key]!);
}
