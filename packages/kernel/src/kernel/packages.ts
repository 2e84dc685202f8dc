import Module, { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { mountTypes, OWN_MODULES } from "./modules";

/** Lets a notebook in any folder import this installation as "sojourn", with its types and Node's. */
export function provideModules(root: string): void {
  const own = createRequire(join(root, "package.json"));
  mountTypes(root, dirname(own.resolve("@types/node/package.json")));

  const loader = Module as unknown as {
    _resolveFilename(request: string, ...rest: unknown[]): string;
  };
  const resolve = loader._resolveFilename;
  const ours = new Map(OWN_MODULES.map((name) => [name, own.resolve(name)]));
  loader._resolveFilename = (request, ...rest) =>
    ours.get(request) ?? resolve.call(loader, request, ...rest);
}
