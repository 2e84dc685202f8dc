import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, extname, join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { emitModule } from "./emit";
import type { Sources } from "./traceback";

const EXTENSIONS = [".ts", ".tsx", ".js", ".jsx"];
const OWN = /\.[cm]?[jt]sx?$/;

export const metaOf = (filename: string): object => ({
  url: pathToFileURL(filename).href,
  filename,
  dirname: dirname(filename),
  resolve: (specifier: string) =>
    /^\.{0,2}\//.test(specifier)
      ? new URL(specifier, pathToFileURL(filename)).href
      : pathToFileURL(createRequire(filename).resolve(specifier)).href,
});

const isFile = (path: string): boolean =>
  statSync(path, { throwIfNoEntry: false })?.isFile() === true;

/** `code` as a function of the `injected` names. Its inner function lets it redeclare any of them. */
export const functionOf = (
  code: string,
  injected: object,
  filename: string,
): ReturnType<typeof compileFunction> =>
  compileFunction(`return (() => {${code}\n})();`, Object.keys(injected), { filename });

/** Loads the author's own modules, from files beside the notebook or from cells, and leaves packages to Node. */
export class Loader {
  private readonly inCells = new Map<string, string>();
  private readonly loaded = new Map<string, { source: string; module: { exports: unknown } }>();

  constructor(private readonly sources: Sources) {}

  define(path: string, source: string): void {
    this.inCells.set(path, source);
  }

  /** If any module has changed, all are loaded anew when they are next imported. */
  refresh(): void {
    if ([...this.loaded].some(([path, { source }]) => this.read(path) !== source)) {
      this.loaded.clear();
    }
  }

  requireFrom(filename: string): NodeJS.Require {
    const native = createRequire(filename);
    const load = (specifier: string): unknown => {
      const path = this.find(specifier, dirname(filename));
      if (path) return this.load(path);
      // Bypass Node's cache, so that an edited JSON file is read again.
      if (/^\..*\.json$/.test(specifier)) delete native.cache[native.resolve(specifier)];
      return native(specifier);
    };
    return Object.assign(load, native);
  }

  private find(specifier: string, folder: string): string | undefined {
    if (!/^\.\.?(\/|$)/.test(specifier) || specifier.includes("node_modules")) return undefined;
    const path = resolve(folder, specifier);
    const candidates = OWN.test(extname(path))
      ? [path.replace(/\.([cm]?)js(x?)$/, ".$1ts$2"), path]
      : (isFile(path) ? [path] : [path, join(path, "index")]).flatMap((stem) =>
          EXTENSIONS.map((ending) => stem + ending),
        );
    return candidates.find((one) => this.read(one) !== undefined);
  }

  private read(path: string): string | undefined {
    return this.inCells.get(path) ?? (isFile(path) ? readFileSync(path, "utf8") : undefined);
  }

  private load(path: string): unknown {
    const known = this.loaded.get(path);
    if (known) return known.module.exports;
    const source = this.read(path)!;
    const module = { exports: {} };
    const emitted = emitModule(source, path);
    const filename = this.sources.add(relative(process.cwd(), path), source, emitted);
    const injected = {
      exports: module.exports,
      require: this.requireFrom(path),
      module,
      __filename: path,
      __dirname: dirname(path),
      __meta: metaOf(path),
    };
    this.loaded.set(path, { source, module });
    let ended = false;
    try {
      functionOf(emitted.code, injected, filename).call(module.exports, ...Object.values(injected));
      ended = true;
    } finally {
      if (!ended) this.loaded.delete(path);
    }
    return module.exports;
  }
}

/** A module's exports as `import` gives them. */
export function namespaceOf(exported: unknown): Record<string, unknown> {
  const isModule =
    (exported as { __esModule?: boolean })?.__esModule ||
    Object.prototype.toString.call(exported) === "[object Module]";
  if (isModule) return exported as Record<string, unknown>;
  const namespace = { default: exported };
  for (const name of Object(exported) === exported ? Object.keys(exported as object) : []) {
    if (name === "default") continue;
    Object.defineProperty(namespace, name, {
      enumerable: true,
      get: () => (exported as Record<string, unknown>)[name],
    });
  }
  return namespace;
}
