// Transpiles TypeScript to JavaScript, with a map back to the source's lines.
import ts from "@tslab/typescript-for-tslab";
import { SourceMap } from "node:module";
import { type Context, inSharedScope, RUN } from "./scope";
import { isImportMeta } from "./syntax";

export interface Emitted {
  code: string;
  /** The source line for a position in `code`. Lines and columns count from 0. */
  lineOf(line: number, column: number): number;
}

function transpiled(
  source: string,
  fileName: string,
  compilerOptions: ts.CompilerOptions,
  before?: ts.TransformerFactory<ts.SourceFile>[],
): Emitted {
  const { outputText, sourceMapText } = ts.transpileModule(source, {
    fileName,
    transformers: { before },
    compilerOptions: { sourceMap: true, newLine: ts.NewLineKind.LineFeed, ...compilerOptions },
  });
  const map = new SourceMap(JSON.parse(sourceMapText!));
  return {
    code: outputText.replace(/\/\/# sourceMappingURL=.*$/, ""),
    lineOf: (line, column) =>
      (map.findEntry(line, column) as { originalLine?: number }).originalLine ?? 0,
  };
}

const AS_CHECKED = {
  target: ts.ScriptTarget.ES2022,
  experimentalDecorators: true,
  esModuleInterop: true,
  jsx: ts.JsxEmit.React,
};

/** A cell as the body of a function. `statementLine` takes a `Run`'s line back to the source. */
export function emitCell(
  source: string,
  context: Context,
): Emitted & { statementLine(line: number): number } {
  // The export makes it a module, in which `await` is a keyword.
  const plain = transpiled(`${source}\nexport {};`, "cell.ts", {
    ...AS_CHECKED,
    module: ts.ModuleKind.ESNext,
    preserveValueImports: true,
    removeComments: true,
  });
  const code = inSharedScope(plain.code, context);
  const lines = plain.code.split("\n");
  const statementLine = (line: number): number =>
    plain.lineOf(line, Math.max(0, lines[line]?.search(/\S/)));
  if (!/\bawait\b/.test(code)) return { code, lineOf: statementLine, statementLine };

  // Async functions become generators, which the kernel drives so that it can interrupt them.
  const driven = transpiled(`return (async () => {${code}\n})();`, "cell.js", {
    target: ts.ScriptTarget.ES2016,
    module: ts.ModuleKind.None,
    useDefineForClassFields: true,
  });
  return {
    // The compiled code looks for its helpers on `this` first.
    code: `return (function () {${driven.code}\n}).call({ __awaiter: ${RUN}.awaiter });`,
    lineOf: (line, column) => statementLine(driven.lineOf(line, column)),
    statementLine,
  };
}

/** A module beside the notebook, as CommonJS in which `import.meta` is `__meta`. */
export function emitModule(source: string, path: string): Emitted {
  const withMeta: ts.TransformerFactory<ts.SourceFile> = (context) => (file) => {
    const visit = (node: ts.Node): ts.Node =>
      isImportMeta(node)
        ? ts.factory.createIdentifier("__meta")
        : ts.visitEachChild(node, visit, context);
    return visit(file) as ts.SourceFile;
  };
  return transpiled(
    source,
    path.replace(/\.[cm]([jt]s)$/, ".$1"),
    { ...AS_CHECKED, module: ts.ModuleKind.CommonJS },
    [withMeta],
  );
}
