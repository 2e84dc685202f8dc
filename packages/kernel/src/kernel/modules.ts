import ts from "@tslab/typescript-for-tslab";
import Module, { createRequire } from "node:module";
import { dirname, join, relative, resolve as resolvePath } from "node:path";
import { newerTypes } from "./library";

const slashed = (path: string): string => path.replaceAll("\\", "/");

const HOME = slashed(process.cwd());
const RELATIVE_IMPORT = /(\b(?:from|import)\s*\(?\s*)(["'])(\.\.?\/[^"'\n]*?)(\.tsx?)?\2/g;

// tslab refuses a file outside the notebook's folder. So it is shown "../a" as "./^a", and "../../a"
// as "./^^^^a", which are as long.
const inward = (path: string): string =>
  path.replace(/^(\.\.\/)+/, (up) => `./${"^".repeat(up.length - 2)}`);
const outward = (path: string): string =>
  path.startsWith(`${HOME}/^`)
    ? slashed(
        join(
          HOME,
          path.slice(HOME.length + 1).replace(/^\^+/, (up) => "../".repeat((up.length + 2) / 3)),
        ),
      )
    : path;

/** Relative imports as this compiler takes them, with no ".ts". In a cell, nothing moves. */
export const withoutEndings = (source: string, folder?: string): string =>
  source.replace(RELATIVE_IMPORT, (_, start: string, mark: string, path: string, ending = "") => {
    const shown = folder
      ? slashed(join(HOME, inward(slashed(relative(HOME, resolvePath(folder, path))))))
      : inward(path);
    return start + mark + shown + mark + " ".repeat(ending.length);
  });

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
    return mount ? mount[1] + path.slice(mount[0].length) : outward(path);
  };

  const real = { ...ts.sys };
  Object.assign(ts.sys, {
    readFile(path, encoding) {
      const text = real.readFile(actual(path), encoding);
      if (text === undefined) return text;
      if (path.endsWith("/lib.es2022.d.ts")) return `${text}\n${newerTypes()}`;
      return /\.tsx?$/.test(path) && !path.includes("/node_modules/")
        ? withoutEndings(text, dirname(outward(path)))
        : text;
    },
    fileExists: (path) => real.fileExists(actual(path)),
    directoryExists: (path) => path === `${modules}/@types` || real.directoryExists(actual(path)),
    // Under its mounted name, a type in a cell's variable can be named in later cells.
    realpath: (path) => (path.startsWith(`${mounts[0][0]}/`) ? path : real.realpath!(actual(path))),
    // These two would set a second timer, which tslab cannot survive. A cell that misses a module tries a new compiler.
    watchDirectory: () => ({ close: () => {} }),
    watchFile: (path, ...rest) =>
      path.endsWith("package.json") ? { close: () => {} } : real.watchFile!(actual(path), ...rest),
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
