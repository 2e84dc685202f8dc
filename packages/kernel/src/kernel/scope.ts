// All cells share one scope: a plain object. Here a cell's JavaScript is rewritten to keep its
// variables there. Every edit leaves the lines where they were.
import ts from "@tslab/typescript-for-tslab";
import {
  isAtTop,
  isImportMeta,
  modifiersOf,
  namesIn,
  ownDeclarations,
  parse,
  walk,
} from "./syntax";

/** What rewritten code calls the scope, and the `Run` that it is given. */
export const [SCOPE, RUN] = ["__cell", "__run"];

/** The helpers that rewritten code calls, and its record of how far it has run. */
export interface Run {
  /** The line of the rewritten code on which the statement under way begins. */
  line: number;
  /** The variables and classes that it has initialised. */
  set: Record<string, boolean>;
  /** Copies exports into the scope. `names` maps a local name to an exported name or "*". */
  bind(specifier: string, names: Record<string, string>): void;
  import(specifier: string): Promise<unknown>;
  meta: object;
  /** Makes a callback interruptible. */
  guarded<T>(callback: T): T;
}

export interface Context {
  /** Whether an earlier cell defined this name. */
  isKnown(name: string): boolean;
  /** Whether a module is needed at run time, and not only for its types. */
  isLoaded(specifier: string): boolean;
}

class Edits {
  private readonly list: { from: number; to: number; text: string }[] = [];

  constructor(private readonly code: string) {}

  insert(at: number, text: string): void {
    this.list.push({ from: at, to: at, text });
  }

  replace(from: number, to: number, text: string): void {
    this.list.push({ from, to, text: text + this.code.slice(from, to).replace(/[^\n]/g, "") });
  }

  /** Applies the edits. Those at the same position apply in the order they were made. */
  toString(): string {
    let result = "";
    let done = 0;
    for (const { from, to, text } of this.list.sort((a, b) => a.from - b.from || a.to - b.to)) {
      result += this.code.slice(done, from) + text;
      done = Math.max(done, to);
    }
    return result + this.code.slice(done);
  }
}

/** Parses `code`, with a type checker that sees no library and no other file. */
function parseWithChecker(code: string): [ts.SourceFile, ts.TypeChecker] {
  const file = parse(code);
  const options = { noLib: true, noResolve: true, types: [], target: ts.ScriptTarget.Latest };
  const host = { ...ts.createCompilerHost(options), getSourceFile: () => file };
  return [file, ts.createProgram([file.fileName], options, host).getTypeChecker()];
}

/** Whether an identifier is a variable, and not the name of a property, a label or a function. */
function isVariable(node: ts.Identifier): boolean {
  const parent: ts.Node & { name?: ts.Node; propertyName?: ts.Node; label?: ts.Node } = node.parent;
  if (parent.propertyName === node || parent.label === node) return false;
  const binds =
    ts.isVariableDeclaration(parent) ||
    ts.isBindingElement(parent) ||
    ts.isShorthandPropertyAssignment(parent);
  return parent.name !== node || binds;
}

function isShorthand(node: ts.Identifier): boolean {
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent)) return parent.name === node;
  return (
    ts.isBindingElement(parent) &&
    parent.name === node &&
    ts.isObjectBindingPattern(parent.parent) &&
    !parent.propertyName &&
    !parent.dotDotDotToken
  );
}

const isFunction = (node: ts.Node): boolean =>
  ts.isArrowFunction(node) || ts.isFunctionExpression(node);

function bindingsOf({ importClause: clause }: ts.ImportDeclaration): Record<string, string> {
  const named = clause?.namedBindings;
  return Object.fromEntries([
    ...(clause?.name ? [[clause.name.text, "default"]] : []),
    ...(named && ts.isNamespaceImport(named) ? [[named.name.text, "*"]] : []),
    ...(named && ts.isNamedImports(named)
      ? named.elements.map(({ name, propertyName = name }) => [name.text, propertyName.text])
      : []),
  ]);
}

/** `code`, which is a module's JavaScript, as the body of a function that returns its last expression. */
export function inSharedScope(code: string, { isKnown, isLoaded }: Context): string {
  const [file, checker] = parseWithChecker(code);
  const edits = new Edits(code);
  const lists = new Set<ts.Node>(ownDeclarations(file));
  const lineOf = (node: ts.Node): number =>
    file.getLineAndCharacterOfPosition(node.getStart()).line;
  const [imports, functions]: string[][] = [[], []];
  const closings: number[] = [];

  function isShared(node: ts.Identifier): boolean {
    const declaration = (
      checker as unknown as { resolveName(...parts: unknown[]): ts.Symbol | undefined }
    ).resolveName(
      node.text,
      node,
      ts.SymbolFlags.Value | ts.SymbolFlags.Alias | ts.SymbolFlags.ExportValue,
      true,
    )?.declarations?.[0];
    if (!declaration) return node.text !== "arguments" && isKnown(node.text);
    // Inside a class, use its own binding: the scope gets it only after its definition.
    if (ts.isClassDeclaration(declaration) && ts.findAncestor(node, (one) => one === declaration)) {
      return false;
    }
    const holder = ts.findAncestor(
      declaration,
      (one) =>
        ts.isVariableDeclarationList(one) ||
        ts.isParameter(one) ||
        ts.isCatchClause(one) ||
        ts.isImportDeclaration(one) ||
        ts.isFunctionLike(one) ||
        ts.isClassLike(one),
    );
    return holder !== undefined && (lists.has(holder) || holder.parent === file);
  }

  function declare(list: ts.VariableDeclarationList): void {
    const iterates = ts.isForInStatement(list.parent) || ts.isForOfStatement(list.parent);
    edits.replace(list.getStart(), list.declarations[0].getStart(), iterates ? "" : "void (");
    for (const { name, initializer, end } of list.declarations) {
      visit(name);
      // `scope.f = () => {}` leaves the function unnamed, but `{ f: () => {} }.f` names it.
      const named =
        initializer &&
        ts.isIdentifier(name) &&
        (isFunction(initializer) || ts.isClassExpression(initializer));
      if (named) edits.insert(initializer.getStart(), `{ ${name.text}: `);
      if (initializer) visit(initializer);
      if (named) edits.insert(end, ` }.${name.text}`);
      if (iterates) continue;
      if (!initializer) edits.insert(end, isAtTop(list) ? " = undefined" : " ??= undefined");
      for (const one of namesIn(name)) edits.insert(end, `, ${RUN}.set.${one} = true`);
    }
    if (!iterates) return edits.insert(list.end, ")");
    // Mark the variables as set once, before the loop, rather than in every iteration.
    const marks = namesIn(list.declarations[0].name).map(
      (one) => `${SCOPE}.${one} ??= undefined, ${RUN}.set.${one} = true, `,
    );
    edits.insert((list.parent as ts.ForOfStatement).expression.getStart(), `(${marks.join("")}`);
    closings.push((list.parent as ts.ForOfStatement).expression.end);
  }

  function visit(root: ts.Node): void {
    walk(root, (node) => {
      const { parent } = node;
      if (lists.has(node)) return (declare(node as ts.VariableDeclarationList), false);
      if (isImportMeta(node)) {
        return (edits.replace(node.getStart(), node.end, `${RUN}.meta`), false);
      }
      if (node.kind === ts.SyntaxKind.ImportKeyword) edits.insert(node.getStart(), `${RUN}.`);
      if (
        isFunction(node) &&
        ts.isCallExpression(parent) &&
        /\.(then|catch|finally)$/.test(parent.expression.getText())
      ) {
        edits.insert(node.getStart(), `${RUN}.guarded(`);
        ts.forEachChild(node, visit);
        return (edits.insert(node.end, ")"), false);
      }
      if (!ts.isIdentifier(node) || !isVariable(node) || !isShared(node)) return;
      const called =
        (ts.isCallExpression(parent) && parent.expression === node) ||
        (ts.isTaggedTemplateExpression(parent) && parent.tag === node);
      const shared = `${SCOPE}.${node.text}`;
      edits.replace(
        node.getStart(),
        node.end,
        called ? `(0, ${shared})` : isShorthand(node) ? `${node.text}: ${shared}` : shared,
      );
    });
  }

  const last = file.statements
    .filter((one) => !ts.isExportDeclaration(one) && !ts.isEmptyStatement(one))
    .at(-1);
  for (const statement of file.statements) {
    const start = statement.getStart();
    const here = `${RUN}.line = ${lineOf(statement)};`;
    if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) {
      edits.replace(start, statement.end, "");
      const specifier =
        ts.isImportDeclaration(statement) && (statement.moduleSpecifier as ts.StringLiteral).text;
      if (specifier && isLoaded(specifier)) {
        imports.push(
          `${here} ${RUN}.bind(${JSON.stringify(specifier)}, ${JSON.stringify(bindingsOf(statement))});`,
        );
      }
      continue;
    }
    edits.insert(
      start,
      statement === last && ts.isExpressionStatement(statement) ? `${here} return ` : `${here} `,
    );
    if (ts.isExportAssignment(statement)) {
      edits.replace(start, statement.expression.getStart(), "void ");
    }
    for (const modifier of modifiersOf(statement)) {
      if (modifier.kind !== ts.SyntaxKind.AsyncKeyword) {
        edits.replace(modifier.getStart(), modifier.end, "");
      }
    }
    visit(statement);
    const name =
      (ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement)) &&
      statement.name?.text;
    if (!name) continue;
    const share = `${SCOPE}.${name} = ${name}; ${RUN}.set.${name} = true;`;
    if (ts.isFunctionDeclaration(statement)) functions.push(share);
    else edits.insert(statement.end, ` ${share}`);
  }
  for (const at of closings) edits.insert(at, ")");
  return `${[...imports, ...functions].join(" ")} ${edits}`;
}
