// What the packages' builds share. All write into the one dist/ at the root.
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { withVectorKernel } from "./vector-kernel.mjs";

export const root = join(import.meta.dirname, "..");
export const require = createRequire(import.meta.url);

const { dependencies } = require("../package.json");

/** Keeps a package's `internal` module, and the other packages, as files of their own. */
const sharedModules = {
  name: "shared-modules",
  setup(bundler) {
    bundler.onResolve({ filter: /^@sojourn\// }, ({ path }) => {
      const [, name, entry = "index"] = path.split("/");
      return { path: `../${name}/${entry}.js`, external: true };
    });
    bundler.onResolve({ filter: /^\.\.?\/internal$/ }, () => ({
      path: "./internal.js",
      external: true,
    }));
  },
};

/** Bundles `entries` (output name → source file) as CommonJS, which `import` reads as well. */
export async function bundleForNode(name, entries) {
  const outdir = join(root, "dist", name);
  rmSync(outdir, { recursive: true, force: true });
  await build({
    ...withVectorKernel,
    absWorkingDir: join(root, "packages", name),
    entryPoints: entries,
    outdir,
    bundle: true,
    platform: "node",
    target: "node20",
    supported: { "dynamic-import": false },
    // Without this MathJax looks for its own package.json.
    define: { PACKAGE_VERSION: '"3"' },
    external: Object.keys(dependencies),
    plugins: [sharedModules],
    logLevel: "warning",
  });
}

/** Writes a package's public types as one file, and its API report to .build/api. */
export function rollUpTypes(name) {
  const folder = join(root, ".build", "types", name);
  const source = join(root, "packages", name, "src");
  const paths = {
    "@sojourn/core": [join(folder, "..", "core", "index.d.ts")],
    "@sojourn/core/internal": [join(folder, "..", "core", "internal.d.ts")],
  };
  const compilerOptions = {
    noCheck: true,
    types: [],
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: source,
    outDir: folder,
    paths,
  };
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const project = join(folder, "tsconfig.json");
  const files = name === "core" ? ["index.ts", "internal.ts"] : ["index.ts"];
  const base = { extends: join(root, "tsconfig.base.json") };
  writeFileSync(
    project,
    JSON.stringify({ ...base, compilerOptions, files: files.map((file) => join(source, file)) }),
  );
  // tslab takes over the `tsc` command, so the compiler is named by its path.
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), "-p", project], {
    stdio: "inherit",
  });

  // Seen as an installed package, the core's types are referred to and not copied in.
  if (name !== "core") {
    const installed = join(folder, "node_modules", "@sojourn", "core");
    cpSync(join(root, "dist", "core", "index.d.ts"), join(installed, "index.d.ts"));
    cpSync(join(root, "packages", "core", "package.json"), join(installed, "package.json"));
  }
  const types = join(root, "dist", name, "index.d.ts");
  const reports = join(root, ".build", "api");
  mkdirSync(reports, { recursive: true });
  const quiet = { default: { logLevel: "none" } };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(source, "..", "package.json"),
    configObject: {
      projectFolder: folder,
      newlineKind: "lf",
      mainEntryPointFilePath: join(folder, "index.d.ts"),
      compiler: {
        overrideTsconfig: {
          ...base,
          compilerOptions: { types: [] },
          files: [join(folder, "index.d.ts")],
        },
      },
      dtsRollup: { enabled: true, untrimmedFilePath: types },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: reports,
        reportTempFolder: folder,
      },
      messages: {
        // A cell cannot keep a variable whose type has no exported name.
        extractorMessageReporting: { ...quiet, "ae-forgotten-export": { logLevel: "error" } },
        tsdocMessageReporting: quiet,
      },
    },
  });
  const messageCallback = (message) => (message.handled = message.logLevel !== "error");
  if (!Extractor.invoke(config, { localBuild: true, messageCallback }).succeeded) process.exit(1);
  writeFileSync(
    types,
    readFileSync(types, "utf8").replace(/(['"])@sojourn\/core\1/g, '"../core/index"'),
  );
}
