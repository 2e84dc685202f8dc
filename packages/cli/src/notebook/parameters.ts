// `sojourn run --parameter`: as papermill does, a cell of new values goes after the one tagged "parameters".
import { quote, reject, suggest } from "@sojourn/core/internal";
import { type Cell, joined, type Notebook } from "./format";

const INJECTED = "injected-parameters";
const DECLARATION =
  /\b(?:const|let|var)\s+([\w$]+)\s*(?::[^=;]+)?(?:=\s*(["'`])?)?|,\s*([\w$]+)\s*=(?![=>])\s*(["'`])?/g;

const hasTag = (tag: string) => (cell: Cell) => cell.metadata.tags?.includes(tag);

/** The names that `source` declares, each with whether it starts as text. */
function declaredIn(source: string): Map<string, boolean> {
  const found = [...source.replace(/^\s*\/\/.*|\/\*[^]*?\*\//gm, "").matchAll(DECLARATION)];
  return new Map(found.map((parts) => [parts[1] ?? parts[3], Boolean(parts[2] ?? parts[4])]));
}

function valueOf(name: string, text: string, isText: boolean): unknown {
  if (isText) return text;
  try {
    return JSON.parse(text);
  } catch {
    return /^[+-]?(\.\d+|\d+\.)$/.test(text)
      ? Number(text)
      : reject(
          `--parameter ${name}`,
          `is ${quote(text)}, but the notebook's value is not text. Give a number such as 0.9, true, false, or JSON such as [1,2] or '"text"'.`,
        );
  }
}

/** A name is declared again. Only a number or a Boolean keeps a type, since any other would be too wide for the library's. */
const declarationOf = (name: string, value: unknown): string =>
  `let ${name}${["number", "boolean"].includes(typeof value) ? "" : ": any"} = ${JSON.stringify(value)};`;

/** `given` are texts such as "load=0.9". Each value stays data, whatever it holds. */
export function injectParameters(notebook: Notebook, path: string, given: readonly string[]): void {
  const cells = notebook.cells.filter((cell) => !hasTag(INJECTED)(cell));
  const at = cells.findIndex(hasTag("parameters"));
  if (at < 0) {
    reject(
      quote(path),
      'has no cell tagged "parameters", so --parameter has nothing to change. Tag the cell that sets them.',
    );
  }
  const declared = declaredIn(joined(cells[at].source));
  const values = given.map((text) => {
    const [, name, value] = /^([^=]+)=([^]*)$/.exec(text) ?? [];
    if (!name) reject("--parameter", `is ${quote(text)}. Write it like load=0.9.`);
    if (!declared.has(name)) {
      reject(
        "--parameter",
        `is ${quote(name)}, which the parameters of ${quote(path)} do not have. ${suggest(name, [...declared.keys()])}`,
      );
    }
    return [name, valueOf(name, value, declared.get(name)!)] as const;
  });
  const lines = [...new Map(values)].map((entry) => declarationOf(...entry));
  const cell = {
    cell_type: "code",
    ...("id" in cells[at] && { id: INJECTED }),
    metadata: { tags: [INJECTED] },
    source: ["// Parameters", ...lines].join("\n"),
    execution_count: null,
    outputs: [],
  };
  notebook.cells = [...cells.slice(0, at + 1), cell, ...cells.slice(at + 1)];
}
