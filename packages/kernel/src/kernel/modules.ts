import ts from "@tslab/typescript-for-tslab";
import { builtinModules } from "node:module";
import { basename, dirname, join, relative, resolve as resolvePath } from "node:path";
import { newerTypes } from "./library";

const slashed = (path: string): string => path.replaceAll("\\", "/");

const HOME = slashed(process.cwd());
const RELATIVE_IMPORT = /(\b(?:from|import)\s*\(?\s*)(["'])(\.\.?\/[^"'\n]*?)(\.tsx?)?\2/g;

// tslab refuses a file outside the notebook's folder, so "../a" is disguised as "./^a", and
// "../../a" as "./^^^^a". The lengths are equal, so source positions do not move.
const encodePath = (path: string): string =>
  path.replace(/^(\.\.\/)+/, (up) => `./${"^".repeat(up.length - 2)}`);
const decodePath = (path: string): string =>
  path.startsWith(`${HOME}/^`)
    ? slashed(
        join(
          HOME,
          path.slice(HOME.length + 1).replace(/^\^+/, (up) => "../".repeat((up.length + 2) / 3)),
        ),
      )
    : path;

/** Rewrites relative imports for tslab, without ".ts". Without `folder`, positions are kept. */
export const withoutExtensions = (source: string, folder?: string): string =>
  source.replace(RELATIVE_IMPORT, (_, start: string, mark: string, path: string, ending = "") => {
    const shown = folder
      ? slashed(join(HOME, encodePath(slashed(relative(HOME, resolvePath(folder, path))))))
      : encodePath(path);
    return start + mark + shown + mark + " ".repeat(ending.length);
  });

export const OWN_MODULES = ["sojourn/core", "sojourn/widgets", "sojourn/parallel", "tslab"];

/** The modules that an import may name, given how its name starts. */
export function modulesLike(start: string): string[] {
  const folder = /^\.\.?\/(.*\/)?/.exec(start)?.[0];
  if (!folder) {
    return [
      ...OWN_MODULES,
      ...builtinModules.filter((name) => /^[a-z/]+$/.test(name)).map((name) => `node:${name}`),
    ];
  }
  if (!ts.sys.directoryExists(folder)) return [];
  const files = ts.sys.readDirectory(folder, [".ts", ".tsx", ".js", ".mjs", ".json"], [], ["*"], 1);
  return [
    ...ts.sys.getDirectories(folder).map((name) => `${name}/`),
    ...files.map((path) => basename(path)),
  ].map((name) => folder + name);
}

/** Shows the compiler the package at `root` as "sojourn", and `nodeTypes`, as if both were in the folder's node_modules. */
export function mountTypes(root: string, nodeTypes: string): void {
  const modules = slashed(join(process.cwd(), "node_modules"));
  // The compiler can name a package only in the outermost node_modules of a path.
  const outermost = modules.replace(/(\/node_modules)\/.*/, "$1");
  const mounts = [
    [`${outermost}/sojourn`, slashed(root)],
    [`${modules}/@types/node`, slashed(nodeTypes)],
  ];
  const actual = (path: string): string => {
    const mount = mounts.find(([from]) => path === from || path.startsWith(`${from}/`));
    return mount ? mount[1] + path.slice(mount[0].length) : decodePath(path);
  };

  const real = { ...ts.sys };
  Object.assign(ts.sys, {
    readFile(path, encoding) {
      const text = real.readFile(actual(path), encoding);
      if (text === undefined) return text;
      if (path.endsWith("/lib.es2022.d.ts")) return `${text}\n${newerTypes()}`;
      return /\.tsx?$/.test(path) && !path.includes("/node_modules/")
        ? withoutExtensions(text, dirname(decodePath(path)))
        : text;
    },
    fileExists: (path) => real.fileExists(actual(path)),
    directoryExists: (path) => path === `${modules}/@types` || real.directoryExists(actual(path)),
    // Keep the mounted path, so that later cells can refer to the types of a cell's variables.
    realpath: (path) => (path.startsWith(`${mounts[0][0]}/`) ? path : real.realpath!(actual(path))),
    // A second watch timer would crash tslab. `Compiler.convert` retries missing modules instead.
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
}
