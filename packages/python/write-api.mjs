// Writes the Python package's functions, and the types of their results, from the public TypeScript types.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { root } from "../../scripts/build-tools.mjs";

const FILES = ["core", "widgets"].map((name) => join(root, "dist", name, "index.d.ts"));
const program = ts.createProgram(FILES, {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  types: [],
});
const checker = program.getTypeChecker();

/** Every key and method that the public types name. */
export const apiNames = [
  ...new Set(FILES.flatMap((file) => readFileSync(file, "utf8").match(/\b[a-z]\w*(?=\??[:(<])/g))),
].filter((name) => !["constructor", "toJSON"].includes(name));

const RESERVED = ["class", "from", "in", "is", "lambda", "as", "with"];
const snakeCase = (name) =>
  name.replace(/[A-Z]+/g, (big) => `_${big.toLowerCase()}`) + (RESERVED.includes(name) ? "_" : "");
const typeOf = (symbol) => checker.getTypeOfSymbol(symbol);
const isOptional = (symbol) =>
  Boolean(symbol.flags & ts.SymbolFlags.Optional) ||
  (ts.isParameter(symbol.valueDeclaration ?? {}) &&
    checker.isOptionalParameter(symbol.valueDeclaration));
const membersOf = (type) => (type.isUnion() ? type.types : [type]);
const isModel = (type) =>
  Boolean(type.getProperty("queues") && type.getProperty("batches") && type.getProperty("route"));
const isFile = (type) => membersOf(type).some((one) => one.symbol?.name === "Uint8Array");

function union(annotations) {
  const names = new Set(annotations.flatMap((one) => one.split(/ \| (?![^[]*\])/)));
  if (names.has("Any")) return "Any";
  return [...(names.delete("None") ? [...names, "None"] : names)].join(" | ");
}

/** The result types that are referred to, by name. Each is written as a class. */
const classes = new Map();

function annotationOf(type, isInput) {
  if (isFile(type)) return "Source | Iterable[Source] | Mapping[str, str]";
  const literals = membersOf(type).filter((one) => one.isStringLiteral());
  const others = membersOf(type).filter((one) => !one.isStringLiteral());
  const names = others.map((one) => {
    if (one.flags & ts.TypeFlags.NumberLike) return "float";
    if (one.flags & ts.TypeFlags.StringLike) return "str";
    if (one.flags & ts.TypeFlags.BooleanLike) return "bool";
    if (one.flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Null)) return "None";
    if (checker.isArrayType(one)) {
      const item = annotationOf(checker.getTypeArguments(one)[0], isInput);
      return `${isInput ? "Iterable" : classes.has(item) ? "Rows" : "list"}[${item}]`;
    }
    if (one.getCallSignatures().length > 0) return "Callable[..., Any]";
    if (isModel(one)) return isInput ? "Mapping[str, Any]" : "dict[str, Any]";
    const { name, declarations = [] } = one.symbol ?? {};
    if (name === "Promise") return annotationOf(checker.getTypeArguments(one)[0], isInput);
    const isOurs = declarations.some(
      (node) => ts.isInterfaceDeclaration(node) && node.getSourceFile().fileName === FILES[0],
    );
    if (isInput || !isOurs) return "Any";
    if (!classes.has(name)) classes.set(name, one);
    return name;
  });
  const choices =
    literals.length > 0
      ? [`Literal[${literals.map(({ value }) => JSON.stringify(value)).join(", ")}]`]
      : [];
  return union([...choices, ...names]);
}

/** The names in a comment's code become Python's, and its examples are left out. */
function docOf(holder, options = []) {
  const textOf = (parts) =>
    ts
      .displayPartsToString(parts)
      .replace(/`[a-z]\w*`/g, (code) => `\`${snakeCase(code.slice(1, -1))}\``)
      .replaceAll("\n", " ");
  const tags = holder.getJsDocTags().filter(({ name }) => name === "param" || name === "throws");
  const lines = [
    ...tags.map(
      ({ name, text }) =>
        (name === "throws" ? "Raises " : "") +
        textOf(text).replace(
          /^(\w+) +- /,
          (_, own) => `${own === "options" ? "The keywords" : snakeCase(own)}: `,
        ),
    ),
    ...options
      .map((option) => [snakeCase(option.name), textOf(option.getDocumentationComment(checker))])
      .filter(([, text]) => text)
      .map((parts) => parts.join(": ")),
  ];
  return JSON.stringify(
    [textOf(holder.getDocumentationComment(checker)), lines.join("\n")].join("\n\n").trim(),
  );
}

/** Whether a last parameter is an object of options, which become keywords. */
function isOptions(parameter) {
  const type = checker.getNonNullableType(typeOf(parameter));
  const isObject = membersOf(type).every(
    (one) => one.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection),
  );
  return (
    isObject &&
    !checker.isArrayType(type) &&
    !isModel(type) &&
    /^(options|control|pairs|streams|scales|when)$/.test(parameter.name)
  );
}

/** One parameter list for all of a function's overloads. */
function parametersOf(signatures) {
  const positional = [];
  const options = new Map();
  for (const { parameters } of signatures) {
    for (const [k, parameter] of parameters.entries()) {
      if (!isOptions(parameter)) (positional[k] ??= []).push(parameter);
      else {
        for (const option of membersOf(checker.getNonNullableType(typeOf(parameter))).flatMap(
          (one) => one.getProperties(),
        )) {
          if (!["signal", "onProgress", "$schema"].includes(option.name)) {
            options.set(option.name, [...(options.get(option.name) ?? []), option]);
          }
        }
      }
    }
  }
  const declared = (symbols, mayLack) => {
    const types = symbols.flatMap((symbol) => annotationOf(typeOf(symbol), true));
    return `${snakeCase(symbols[0].name)}: ${union(mayLack ? [...types, "None"] : types)}${mayLack ? " = None" : ""}`;
  };
  const passed = (symbols) =>
    isFile(typeOf(symbols[0]))
      ? `contents(${snakeCase(symbols[0].name)})`
      : snakeCase(symbols[0].name);
  const keywords = [...options.values()];
  return {
    list: [
      ...positional.map((all) => declared(all, all.some(isOptional))),
      ...(keywords.length > 0 ? ["*"] : []),
      ...keywords.map((all) => declared(all, true)),
    ],
    passed: `[${positional.map(passed).join(", ")}], {${keywords.map((all) => `"${all[0].name}": ${passed(all)}`).join(", ")}}`,
    options: keywords.map(([first]) => first),
  };
}

function functionOf(symbol) {
  const signatures = typeOf(symbol).getCallSignatures();
  const { list, passed, options } = parametersOf(signatures);
  const documented =
    signatures.find((one) => one.getDocumentationComment(checker).length > 0) ?? symbol;
  const results = [...new Set(signatures.map((one) => annotationOf(one.getReturnType(), false)))];
  const result = results.length === 1 ? results[0] : "Any";
  return `def ${snakeCase(symbol.name)}(${list.join(", ")}) -> ${result}:
    ${docOf(documented, options)}
    value: ${result} = call("${symbol.name}", ${passed})
    return value
`;
}

function memberOf(symbol) {
  const name = snakeCase(symbol.name);
  const signatures = checker.getNonNullableType(typeOf(symbol)).getCallSignatures();
  if (signatures.length === 0) return [`${name}: ${annotationOf(typeOf(symbol), false)}`];
  const define = (list, result) =>
    `def ${name}(${["self", ...list].join(", ")}) -> ${name === "to_sympy" ? "Any" : result}: ...`;
  const own = (one) => define(parametersOf([one]).list, annotationOf(one.getReturnType(), false));
  // The later overloads take a list or an array, and give the same.
  if (signatures.length === 1) return [own(signatures[0])];
  return [
    "@overload",
    own(signatures[0]),
    "@overload",
    define(["*args: Any", "**options: Any"], "Any"),
    define(["*args: Any", "**options: Any"], "Any"),
  ];
}

export function apiModule(version) {
  const exported = FILES.flatMap((file, k) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .filter(
        ({ flags, name }) =>
          flags & ts.SymbolFlags.Function && (k === 0 || /^(plot|to)[A-Z]/.test(name)),
      ),
  );
  const functions = exported.map(functionOf);
  const bodies = [];
  // Writing a class may name further ones.
  for (const [name, type] of classes) {
    const members = type
      .getProperties()
      .filter((one) => /^[a-z]\w*$/.test(one.name) && one.name !== "toJSON");
    bodies.push(
      `    class ${name}(Result):\n${["pass", ...members.flatMap(memberOf)].map((line) => `        ${line}\n`).join("")}`,
    );
  }
  return `# Written by the build from the TypeScript types.
# mypy: disable-error-code="empty-body"
from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, overload

from ._files import Source, contents
from ._results import Result, Rows, call

__version__ = "${version}"
__all__ = ${JSON.stringify(exported.map(({ name }) => snakeCase(name)))}

if TYPE_CHECKING:

${bodies.join("\n")}

${functions.join("\n\n")}`;
}
