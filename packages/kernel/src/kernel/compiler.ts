// Type checking, completion and help, by tslab. It sees the earlier cells as one file of declarations.
import ts from "@tslab/typescript-for-tslab";
import { type Converter, createConverter, type Diagnostic } from "tslab/dist/converter";
import { printQuickInfo } from "tslab/dist/inspect";
import type { CodeMetadata } from "tslab/dist/metadata";
import { withoutEndings } from "./modules";
import { calleeAround, isAtTop, namesIn, ownDeclarations, parse } from "./syntax";

/** A cell that does not compile. */
class CompileError extends Error {
  override readonly name = "TypeScriptError";

  constructor(diagnostics: readonly Diagnostic[], source: string) {
    const lines = source.split("\n");
    const explained = diagnostics.map(({ start, end, messageText, fileName }, k) => {
      if (diagnostics[k - 1]?.start === start) return `  ${messageText}`;
      const place = `${fileName ? `${fileName}, line` : "Line"} ${start.line + 1}: ${messageText}`;
      const text = fileName ? undefined : lines[start.line];
      if (text === undefined) return place;
      const width = Math.max(
        1,
        (end.line === start.line ? end.character : text.length) - start.character,
      );
      return `${place}\n    ${text}\n    ${" ".repeat(start.character)}${"~".repeat(width)}`;
    });
    const widened =
      /Type 'string' is not assignable to type '.*(Discipline|"(exponential|lognormal|mean)")/;
    const hint = widened.test(explained.join())
      ? ["Give the variable its type where it is made, as in `const model: Model = { … }`."]
      : [];
    super([...explained, ...hint].join("\n"));
    this.stack = "";
  }
}

/** A cell that has passed. */
export interface Checked {
  /** Whether a module that it imports is more than types. */
  isLoaded(specifier: string): boolean;
  /** Lets later cells see its types: all, or of its values only those that `isSet` names. */
  commit(isSet?: (name: string) => boolean): void;
}

const NESTED = "$nested$";

/** Blanks `export` before declarations. tslab exports them all, and would do it twice. */
function withoutExports(file: ts.SourceFile): string {
  return file.statements
    .flatMap((statement) => (ts.canHaveModifiers(statement) && ts.getModifiers(statement)) || [])
    .filter(
      ({ kind }) => kind === ts.SyntaxKind.ExportKeyword || kind === ts.SyntaxKind.DefaultKeyword,
    )
    .reduce(
      (text, word) =>
        text.slice(0, word.getStart()) + " ".repeat(word.getWidth()) + text.slice(word.end),
      file.text,
    );
}

/** The values that a statement declares, each with a declaration of its own. Types and imports have none. */
function valuesOf(statement: ts.Statement): [name: string, text: string][] {
  if (ts.isVariableStatement(statement)) {
    const keyword = statement.declarationList.getFirstToken()!.getText();
    return statement.declarationList.declarations.map((one) => [
      one.name.getText(),
      `declare ${keyword} ${one.getText()};`,
    ]);
  }
  const named =
    ts.isClassDeclaration(statement) ||
    ts.isFunctionDeclaration(statement) ||
    ts.isEnumDeclaration(statement);
  return named && statement.name ? [[statement.name.text, statement.getFullText()]] : [];
}

/** The declarations after a cell that stopped. A name that it did not reach keeps its earlier type, or has none. */
function partly(before: string, after: string, isUnset: (name: string) => boolean): string {
  const kept = parse(after).statements.flatMap((statement) => {
    const values = valuesOf(statement);
    if (!values.some(([name]) => isUnset(name))) return statement.getFullText();
    return values.flatMap(([name, text]) => (isUnset(name) ? [] : text));
  });
  const earlier = parse(before)
    .statements.flatMap(valuesOf)
    .flatMap(([name, text]) => (isUnset(name) ? text : []));
  return [...kept, ...earlier].join("\n");
}

const newConverter = (): Converter => createConverter({ isJS: false, isBrowser: false });

/** The errors that say that a module was not found. */
const MISSING = [2307, 6053];

export class Compiler {
  private converter = newConverter();
  private readonly modules = new Map<string, Parameters<Converter["addModule"]>>();
  private declarations = "";

  /** Throws a CompileError. */
  check(source: string): Checked {
    const file = parse(source);
    // tslab declares only what stands at a cell's top. A copy there tells the type of a `var` in a block.
    const [top, nested] = [true, false].map((atTop) =>
      ownDeclarations(file)
        .filter((list) => isAtTop(list) === atTop)
        .flatMap(({ declarations }) => declarations.flatMap(({ name }) => namesIn(name))),
    );
    const inBlocks = [...new Set(nested)].filter((name) => !top.includes(name));
    const copies = inBlocks.map((name) => `\n;var ${NESTED}${name} = ${name};`).join("");
    const before = this.declarations;
    const {
      diagnostics,
      output = "",
      declOutput = "",
    } = this.convert(withoutEndings(withoutExports(file)) + copies);
    if (diagnostics.length > 0) throw new CompileError(diagnostics, source);
    const after = declOutput.replaceAll(NESTED, "");
    const declared = new Set([
      ...top,
      ...inBlocks,
      ...file.statements.flatMap(valuesOf).map(([name]) => name),
    ]);
    return {
      isLoaded: (specifier) =>
        [specifier, withoutEndings(`from "${specifier}"`).split('"')[1]].some((one) =>
          output.includes(`require(${JSON.stringify(one)})`),
        ),
      commit: (isSet) => {
        this.declarations = isSet
          ? partly(before, after, (name) => declared.has(name) && !isSet(name))
          : after;
      },
    };
  }

  /** A cell that is a module is kept whatever is wrong with it. Gives those faults. */
  addModule(name: string, source: string, metadata: CodeMetadata): string | undefined {
    this.modules.set(name, [name, withoutEndings(source), metadata]);
    const diagnostics = this.converter.addModule(...this.modules.get(name)!);
    return diagnostics.length > 0 ? new CompileError(diagnostics, source).message : undefined;
  }

  complete(source: string, position: number): { start: number; end: number; candidates: string[] } {
    return this.converter.complete(this.declarations, withoutEndings(source), position);
  }

  /** Inside a call's brackets its signature, and then what is known of the name at `position`. */
  help(source: string, position: number): string {
    const places = [calleeAround(source, position) ?? [], position].flat();
    const infos = places.flatMap(
      (at) => this.converter.inspect(this.declarations, withoutEndings(source), at) ?? [],
    );
    return [...new Set(infos.map(printQuickInfo))].join("\n\n");
  }

  /** A compiler remembers that a module was missing, so a new one looks whether it has come since. */
  private convert(source: string): ReturnType<Converter["convert"]> {
    const result = this.converter.convert(this.declarations, source);
    if (!result.diagnostics.some(({ code }) => MISSING.includes(code))) return result;
    this.converter.close();
    this.converter = newConverter();
    for (const module of this.modules.values()) this.converter.addModule(...module);
    return this.converter.convert(this.declarations, source);
  }
}
