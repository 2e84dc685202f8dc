// An ESLint rule that refuses import circles. The published rules pass over imports of types,
// but a circle of types keeps a reader from finding a file to start with just as well.
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import typescript from "typescript";

const ENDINGS = ["", ".ts", ".tsx", "/index.ts"];
const known = new Map();

function fileOf(specifier, importer) {
  if (!specifier.startsWith(".")) return undefined;
  return ENDINGS.map((ending) => resolve(dirname(importer), specifier + ending)).find(
    (path) => existsSync(path) && statSync(path).isFile(),
  );
}

function importsOf(file) {
  const { mtimeMs } = statSync(file);
  if (known.get(file)?.mtimeMs !== mtimeMs) {
    const { importedFiles } = typescript.preProcessFile(readFileSync(file, "utf8"));
    const files = importedFiles.flatMap(({ fileName }) => fileOf(fileName, file) ?? []);
    known.set(file, { mtimeMs, files });
  }
  return known.get(file).files;
}

/** A shortest chain of imports from `start` to `goal`, if there is one. */
function chain(start, goal) {
  const chains = new Map([[start, [start]]]);
  for (const [file, files] of chains) {
    if (file === goal) return files;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...files, next]);
  }
  return undefined;
}

export default {
  meta: { type: "problem", schema: [] },
  create(context) {
    const check = ({ source }) => {
      const file = source && fileOf(source.value, context.filename);
      const circle = file && chain(file, context.filename);
      if (!circle) return;
      const names = circle.map((path) => relative(dirname(context.filename), path));
      context.report({ node: source, message: `This import is a circle: ${names.join(" → ")}.` });
    };
    return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};
