import {
  createScanner,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { InputError, reject } from "../input/errors";
import { enforce } from "../input/limits";
import type { AnyModel, Model } from "../model/model";
import { compile } from "../model/system";
import { quote } from "../text/wording";
import { Decoder } from "./decode";

const REMEDIES: Record<string, string> = {
  CommaExpected: "A comma is missing before this.",
  ColonExpected: "A colon is missing before this.",
  CloseBraceExpected: "A closing } is missing.",
  CloseBracketExpected: "A closing ] is missing.",
  ValueExpected: "A value is missing here.",
  PropertyNameExpected: "A key in double quotes belongs here. Write decimals with a point: 0.8.",
  EndOfFileExpected: "The model has already ended. Remove what follows it.",
  UnexpectedEndOfString: "A closing quote is missing.",
  InvalidSymbol: 'Put keys and text in straight double quotes ("), and write numbers like 0.5.',
};

function syntaxError(text: string, offset: number, complaint: string): InputError {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  const near = text.slice(offset, offset + 24).split(/[\r\n]/)[0];
  const place = `Line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
  const message = `${place}, at ${near ? quote(near) : "the end"}: ${complaint}`;
  return new InputError([{ field: `line ${lines.length}`, message }]);
}

/** The parser recurses, so the depth is measured first, by a scanner that does not. */
function enforceNesting(text: string): void {
  const scanner = createScanner(text, true);
  for (let depth = 0; scanner.getPosition() < text.length;) {
    scanner.scan();
    const mark = text[scanner.getTokenOffset()];
    if (mark === "}" || mark === "]") depth = Math.max(0, depth - 1);
    if (mark !== "{" && mark !== "[") continue;
    enforce(
      "modelFileNesting",
      "The model file's nesting",
      ++depth,
      "A model is five levels deep.",
    );
  }
}

/** JSON lets the last of two equal keys win, which hides a mistake. */
function rejectRepeatedKeys(text: string, node: Node): void {
  const seen = new Set<string>();
  for (const child of node.children ?? []) {
    const key: string | undefined =
      child.type === "property" ? child.children![0].value : undefined;
    if (key !== undefined && seen.has(key)) {
      throw syntaxError(text, child.offset, "This key is given twice. Remove one.");
    }
    if (key !== undefined) seen.add(key);
    rejectRepeatedKeys(text, child);
  }
}

/** Parses a model file's JSON, without validating it as a model. */
export function readJson(source: string | Uint8Array): { value: unknown; warnings: string[] } {
  if (typeof source !== "string" && !ArrayBuffer.isView(source)) {
    reject("source", `is ${quote(source)}. Give a model file's text or bytes.`);
  }
  enforce("modelFileBytes", "The model file's size in bytes", source.length, "Drop rare batches.");
  const decoder = new Decoder();
  const decoded = typeof source === "string" ? source : decoder.decode(source, true);
  // Outside quotes, a byte-order mark or a no-break space pasted from a page is only white space.
  const text = decoded.replace(
    /("(?:[^"\\\n]|\\.){0,1000}")|[\ufeff\u00a0]/g,
    (_, quoted?: string) => quoted ?? " ",
  );
  if (text.trim() === "") {
    reject("The model file", "is empty. Start from one in the examples folder.");
  }
  if (/^\s*["\p{L},]/u.test(text)) {
    throw syntaxError(
      text,
      0,
      "A model file is JSON, and starts with {. To make one from an order file, use fitOrders or sojourn fit.",
    );
  }
  enforceNesting(text);
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length > 0 || !tree) {
    const [first] = errors;
    const remedy = first && REMEDIES[printParseErrorCode(first.error)];
    throw syntaxError(
      text,
      first?.offset ?? 0,
      [remedy ?? "This is not valid JSON.", ...decoder.warnings].join(" "),
    );
  }
  rejectRepeatedKeys(text, tree);
  return { value: structuredClone(getNodeValue(tree)), warnings: decoder.warnings };
}

/**
 * Parses and validates a model file: JSON, with comments and trailing commas allowed. If it may
 * have spread batches, type the result as `AnyModel`.
 * @param source - The file's text, or its bytes in UTF-8, UTF-16 or Windows-1252; not its path.
 * @throws InputError for a syntax error (with its line), or an invalid or unstable model.
 * @example parseModel(readFileSync("model.json"));
 */
export function parseModel(source: string | Uint8Array): Model {
  return compile(readJson(source).value).model as Model;
}

/**
 * Formats a model as JSON that `parseModel` reads, with one queue, stop or batch per line.
 * @param model - The model. It is not validated.
 */
export function formatModel(model: AnyModel): string {
  const inline = (value: unknown): string =>
    JSON.stringify(value, null, 1)
      .replace(/\[\n */g, "[")
      .replace(/\n *\]/g, "]")
      .replace(/\n */g, " ");
  const fields = Object.entries(model)
    .filter(([, value]) => value !== undefined)
    .sort(([, a], [, b]) => Number(Array.isArray(a)) - Number(Array.isArray(b)))
    .map(([key, value]) => {
      const text = Array.isArray(value)
        ? `[\n    ${value.map(inline).join(",\n    ")}\n  ]`
        : inline(value);
      return `  ${JSON.stringify(key)}: ${text}`;
    });
  return `{\n${fields.join(",\n")}\n}\n`;
}
