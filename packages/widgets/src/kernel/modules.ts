import ts from "@tslab/typescript-for-tslab";
import Module, { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { newerTypes } from "./library";

/** Blanks the ".ts" in relative imports, which this compiler refuses. Nothing else moves. */
export const withoutEndings = (source: string): string =>
  source.replace(
    /(\b(?:from|import)\s*\(?\s*(["'])\.\.?\/[^"'\n]*)(\.tsx?)\2/g,
    (_, path: string, mark: string, ending: string) => path + mark + " ".repeat(ending.length),
  );

const slashed = (path: string): string => path.replaceAll("\\", "/");

/**
 * Lets a notebook in any folder import this installation as "sojourn", with its types and Node's.
 * The compiler is shown both as if they were in the folder's node_modules.
 */
export function provideModules(root: string): void {
  const own = createRequire(join(root, "package.json"));
  const modules = slashed(join(process.cwd(), "node_modules"));
  const nodeTypes = dirname(own.resolve("@types/node/package.json"));
  // The compiler can name a package only in the outermost node_modules of a path.
  const outermost = modules.replace(/(\/node_modules)\/.*/, "$1");
  const mounts = [
    [`${outermost}/sojourn`, slashed(root)],
    [`${modules}/@types/node`, slashed(nodeTypes)],
  ];
  const actual = (path: string): string => {
    const mount = mounts.find(([from]) => path === from || path.startsWith(`${from}/`));
    return mount ? mount[1] + path.slice(mount[0].length) : path;
  };

  const real = { ...ts.sys };
  Object.assign(ts.sys, {
    readFile(path, encoding) {
      const text = real.readFile(actual(path), encoding);
      if (text === undefined) return text;
      if (path.endsWith("/lib.es2022.d.ts")) return `${text}\n${newerTypes()}`;
      return /\.tsx?$/.test(path) && !path.includes("/node_modules/") ? withoutEndings(text) : text;
    },
    fileExists: (path) => real.fileExists(actual(path)),
    directoryExists: (path) => path === `${modules}/@types` || real.directoryExists(actual(path)),
    // Under its mounted name, a type in a cell's variable can be named in later cells.
    realpath: (path) => (path.startsWith(`${mounts[0][0]}/`) ? path : real.realpath!(actual(path))),
    // Other global types are slow to load, and may be too new for this compiler.
    getDirectories: (path) =>
      path === `${modules}/@types`
        ? ["node"]
        : path.endsWith("/@types")
          ? []
          : real.getDirectories(path),
  } satisfies Partial<ts.System>);

  const loader = Module as unknown as {
    _resolveFilename(request: string, ...rest: unknown[]): string;
  };
  const resolve = loader._resolveFilename;
  const ours = new Map(
    ["sojourn/core", "sojourn/widgets", "sojourn/parallel", "tslab"].map((name) => [
      name,
      own.resolve(name),
    ]),
  );
  loader._resolveFilename = (request, ...rest) =>
    ours.get(request) ?? resolve.call(loader, request, ...rest);
}
