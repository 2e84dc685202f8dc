// Type checking, completion and help, by tslab. It sees the earlier cells as one file of declarations.
import ts from "@tslab/typescript-for-tslab";
import { type Converter, createConverter, type Diagnostic } from "tslab/dist/converter";
import type { CodeMetadata } from "tslab/dist/metadata";
import { modulesLike, withoutExtensions } from "./modules";
import {
  calleeAround,
  isAtTop,
  modifiersOf,
  namesIn,
  ownDeclarations,
  parse,
  stringAround,
} from "./syntax";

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

/** A cell that has passed type checking. */
export interface Checked {
  /** Whether an imported module is needed at run time, and not only for its types. */
  isLoaded(specifier: string): boolean;
  /** Exposes its declarations to later cells; given `isSet`, only the values that were set. */
  commit(isSet?: (name: string) => boolean): void;
}

const NESTED = "$nested$";

/** Blanks `export` before declarations. tslab exports them all, and would do it twice. */
function withoutExports(file: ts.SourceFile): string {
  return file.statements
    .flatMap(modifiersOf)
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

/** The declarations after a failed cell. A name it never set keeps its earlier type, if any. */
function partialDeclarations(
  before: string,
  after: string,
  isUnset: (name: string) => boolean,
): string {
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

/** Replaces tslab's `printQuickInfo`, which drops the name of every tag but `@param`. */
function helpText({ displayParts, documentation, tags = [] }: ts.QuickInfo): string {
  const textOf = ts.displayPartsToString;
  const tagged = tags.map(({ name, text }) =>
    `@${name}${name === "example" ? "\n" : " "}${textOf(text)}`.replaceAll("\n", "\n  "),
  );
  const sections = [textOf(displayParts), textOf(documentation), tagged.join("\n")];
  return sections.filter(Boolean).join("\n\n");
}

const newConverter = (): Converter => createConverter({ isJS: false, isBrowser: false });

/** TypeScript's error codes for a module or file that is not found. */
const MISSING = [2307, 6053];

export class Compiler {
  private converter = newConverter();
  private readonly modules = new Map<string, Parameters<Converter["addModule"]>>();
  private declarations = "";

  /** Throws a CompileError. */
  check(source: string): Checked {
    const file = parse(source);
    // tslab declares only top-level names, so a `var` in a block gets a top-level copy to type it.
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
    } = this.convert(withoutExtensions(withoutExports(file)) + copies);
    if (diagnostics.length > 0) throw new CompileError(diagnostics, source);
    const after = declOutput.replaceAll(NESTED, "");
    const declared = new Set([
      ...top,
      ...inBlocks,
      ...file.statements.flatMap(valuesOf).map(([name]) => name),
    ]);
    return {
      isLoaded: (specifier) =>
        [specifier, withoutExtensions(`from "${specifier}"`).split('"')[1]].some((one) =>
          output.includes(`require(${JSON.stringify(one)})`),
        ),
      commit: (isSet) => {
        this.declarations = isSet
          ? partialDeclarations(before, after, (name) => declared.has(name) && !isSet(name))
          : after;
      },
    };
  }

  /** Registers a cell as a module even if it has type errors, and returns those errors. */
  addModule(name: string, source: string, metadata: CodeMetadata): string | undefined {
    this.modules.set(name, [name, withoutExtensions(source), metadata]);
    const diagnostics = this.converter.addModule(...this.modules.get(name)!);
    return diagnostics.length > 0 ? new CompileError(diagnostics, source).message : undefined;
  }

  complete(source: string, position: number): { start: number; end: number; candidates: string[] } {
    const fromTypes = (): ReturnType<Converter["complete"]> =>
      this.converter.complete(this.declarations, withoutExtensions(source), position);
    const quoted = stringAround(source, position);
    if (!quoted) return fromTypes();
    const { start, end, isModule } = quoted;
    const typed = source.slice(start, position);
    const all = isModule ? modulesLike(typed) : fromTypes().candidates;
    return { start, end, candidates: all.filter((name) => name.startsWith(typed)) };
  }

  /** Help on the function whose call surrounds `position`, then on the name at `position`. */
  help(source: string, position: number): string {
    const places = [calleeAround(source, position) ?? [], position].flat();
    const infos = places.flatMap(
      (at) => this.converter.inspect(this.declarations, withoutExtensions(source), at) ?? [],
    );
    return [...new Set(infos.map(helpText))].join("\n\n");
  }

  /** A converter caches missing modules, so after such an error this retries with a new one. */
  private convert(source: string): ReturnType<Converter["convert"]> {
    const result = this.converter.convert(this.declarations, source);
    if (!result.diagnostics.some(({ code }) => MISSING.includes(code))) return result;
    this.converter.close();
    this.converter = newConverter();
    for (const module of this.modules.values()) this.converter.addModule(...module);
    return this.converter.convert(this.declarations, source);
  }
}
