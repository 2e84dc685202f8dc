import type { Json } from "@sojourn/widgets/internal";
import ts from "@tslab/typescript-for-tslab";
import { isCompleteCode } from "tslab/dist/converter";

export const parse = (source: string): ts.SourceFile =>
  ts.createSourceFile("cell.ts", source, ts.ScriptTarget.Latest, true);

/** Calls `visit` on every node, parents first. It does not enter one for which that gives false. */
export function walk(node: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  if (visit(node) !== false) ts.forEachChild(node, (child) => void walk(child, visit));
}

export function namesIn(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) =>
    ts.isBindingElement(element) ? namesIn(element.name) : [],
  );
}

export const modifiersOf = (node: ts.Node): readonly ts.Modifier[] =>
  (ts.canHaveModifiers(node) && ts.getModifiers(node)) || [];

export const isImportMeta = (node: ts.Node): boolean =>
  ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword;

const isVar = (list: ts.VariableDeclarationList): boolean =>
  !(list.flags & ts.NodeFlags.BlockScoped);

/** The declarations that belong to the cell itself: those at its top, and every `var` outside a function. */
export function ownDeclarations(file: ts.SourceFile): ts.VariableDeclarationList[] {
  const lists: ts.VariableDeclarationList[] = [];
  walk(file, (node) => {
    if (ts.isVariableDeclarationList(node) && (isVar(node) || isAtTop(node))) lists.push(node);
    return !ts.isFunctionLike(node) && !ts.isClassLike(node) && !ts.isModuleDeclaration(node);
  });
  return lists;
}

export const isAtTop = ({ parent }: ts.VariableDeclarationList): boolean =>
  ts.isVariableStatement(parent) && ts.isSourceFile(parent.parent);

/** The innermost named function whose body holds this line, counted from 0. */
export function functionAround(source: string, line: number): string | undefined {
  const file = parse(source);
  const lineAt = (position: number): number => file.getLineAndCharacterOfPosition(position).line;
  let name: string | undefined;
  walk(file, (node) => {
    if (!ts.isFunctionLike(node) || line <= lineAt(node.getStart()) || line >= lineAt(node.end)) {
      return;
    }
    name = ts.getNameOfDeclaration(node)?.getText() ?? name;
  });
  return name;
}

const [OPEN_COMMENT, OPEN_TEMPLATE] = [1010, 1160];

export function completeness(code: string): Json {
  const problems = (parse(code) as unknown as { parseDiagnostics: ts.DiagnosticWithLocation[] })
    .parseDiagnostics;
  if (problems.length === 0) return { status: "complete" };
  const [{ code: first, start, length }] = problems;
  if (first === OPEN_COMMENT || first === OPEN_TEMPLATE) {
    return { status: "incomplete", indent: "" };
  }
  const atEnd =
    length === 0 &&
    code
      .slice(start)
      .replace(/\/\/.*/g, "")
      .trim() === "";
  // An empty line ends the input in a console, whatever is still open.
  if (!atEnd || /\n\s*\n\s*$/.test(code)) return { status: "invalid" };
  return {
    status: "incomplete",
    indent: isCompleteCode(code).indent ?? /.*$/.exec(code)![0].match(/^\s*/)![0],
  };
}

/** The position of the callee's name in the innermost call whose arguments contain `position`. */
export function calleeAround(code: string, position: number): number | undefined {
  let callee: number | undefined;
  walk(parse(code), (node) => {
    // Inside a callback, the call that it is passed to does not count.
    const inside = node.pos <= position && position <= node.end;
    if (inside && ts.isFunctionLike(node) && position < node.end) callee = undefined;
    if (!(ts.isCallExpression(node) || ts.isNewExpression(node)) || !node.arguments) return;
    const closed = code[node.end - 1] === ")" && node.end > node.arguments.end;
    const open = closed
      ? position < node.end
      : position <= node.end || code.slice(node.end, position).trim() === "";
    if (position >= node.arguments.pos && open) callee = node.expression.end - 1;
  });
  return callee;
}

/** The quoted text that holds `position`, closed or not, and whether it names a module. */
export function stringAround(
  code: string,
  position: number,
): { start: number; end: number; isModule: boolean } | undefined {
  let found: ReturnType<typeof stringAround>;
  walk(parse(code), (node) => {
    if (!ts.isStringLiteralLike(node)) return;
    const start = node.getStart() + 1;
    const end = node.isUnterminated ? position : node.end - 1;
    if (position < start || position > Math.min(end, node.end)) return;
    const isModule = /\b(from|import|require)\s*\(?\s*$/.test(code.slice(0, start - 1));
    found = { start, end, isModule };
  });
  return found;
}
