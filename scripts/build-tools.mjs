// What the packages' builds share. All write into the one dist/ at the root.
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative, sep } from "node:path";
import { withVectorKernel } from "./vector-kernel.mjs";

export const root = join(import.meta.dirname, "..");
export const require = createRequire(import.meta.url);

const { dependencies } = require("../package.json");

const workspaceOf = (path) => relative(join(root, "packages"), path).split(sep)[0];

/** These have no CommonJS build, so the bundles for Node carry them. */
const ESM_ONLY = ["d3-random", "saxen"];

/** Keeps each workspace's `internal` module as one file, which all bundles share. */
const sharedModules = {
  name: "shared-modules",
  setup(bundler) {
    bundler.onResolve({ filter: /^@sojourn\/\w+\/internal$/ }, ({ path }) => ({
      path: `${path.replace("@sojourn", "..")}.js`,
      external: true,
    }));
    bundler.onResolve({ filter: /^\.\.?\/internal$/ }, ({ importer }) => ({
      path: `../${workspaceOf(importer)}/internal.js`,
      external: true,
    }));
  },
};

/** Leaves each import of a source file as an import of the file that is built from it. */
const separateModules = {
  name: "separate-modules",
  setup(bundler) {
    bundler.onResolve({ filter: /^(\.|@sojourn\/)/ }, ({ path, importer, kind }) => {
      if (kind === "entry-point") return undefined;
      const [, name, entry = "index"] = path.split("/");
      const own = join(root, "packages", workspaceOf(importer));
      const from = join(own, relative(join(own, "src"), dirname(importer)));
      const target = path.startsWith(".")
        ? path + (existsSync(join(dirname(importer), `${path}.ts`)) ? "" : "/index")
        : relative(from, join(root, "packages", name, entry)).replaceAll(sep, "/");
      return { path: `${target}.js`, external: true };
    });
  },
};

/** Builds a workspace as one ES module for each source file, so that a bundler takes only those in use. */
export async function buildForBundlers(name) {
  const source = join(root, "packages", name, "src");
  const outdir = join(root, "dist", "esm", name);
  rmSync(outdir, { recursive: true, force: true });
  await build({
    ...withVectorKernel,
    absWorkingDir: source,
    entryPoints: readdirSync(source, { recursive: true })
      .filter((file) => /(?<!\.d)\.ts$/.test(file))
      .map((file) => `./${file}`),
    outdir,
    bundle: true,
    format: "esm",
    target: "es2022",
    external: Object.keys(dependencies),
    plugins: [separateModules],
    logLevel: "warning",
  });
  const manifest = { type: "module", sideEffects: false };
  writeFileSync(join(outdir, "package.json"), JSON.stringify(manifest));
}

/** Bundles `entries` (output under dist/`name` → source file) as CommonJS, which `import` reads as well. */
export async function bundleForNode(name, entries) {
  const outdir = join(root, "dist");
  rmSync(join(outdir, name), { recursive: true, force: true });
  await build({
    ...withVectorKernel,
    absWorkingDir: join(root, "packages", name),
    entryPoints: Object.entries(entries).map(([out, file]) => ({ in: file, out: join(name, out) })),
    outdir,
    bundle: true,
    platform: "node",
    target: "node20",
    supported: { "dynamic-import": false },
    // Without this MathJax looks for its own package.json.
    define: { PACKAGE_VERSION: '"3"' },
    external: Object.keys(dependencies).filter((one) => !ESM_ONLY.includes(one)),
    // Plain properties, in place of the getters that would slow every call into the core.
    footer: { js: name === "core" ? "module.exports = { ...module.exports };" : "" },
    plugins: [sharedModules],
    logLevel: "warning",
  });
}

const typesOf = (name) => join(root, ".build", "types", name);
const EMITTED = { "@sojourn/*": [typesOf("*/index.d.ts"), typesOf("*.d.ts")] };
const base = { extends: join(root, "tsconfig.base.json") };

/** Writes a declaration file for each of a workspace's source files, to .build/types. */
export function emitTypes(name) {
  const folder = typesOf(name);
  const source = join(root, "packages", name, "src");
  const compilerOptions = {
    noCheck: true,
    types: [],
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: source,
    outDir: folder,
    paths: EMITTED,
  };
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const project = join(folder, "tsconfig.json");
  const files = ["index.ts", "internal.ts"].filter((file) => existsSync(join(source, file)));
  writeFileSync(
    project,
    JSON.stringify({ ...base, compilerOptions, files: files.map((file) => join(source, file)) }),
  );
  // tslab takes over the `tsc` command, so the compiler is named by its path.
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), "-p", project], {
    stdio: "inherit",
  });
}

/** Writes a workspace's public types as the one file of an entry point, and its API report to .build/api. */
export function rollUpTypes(name, entry = name) {
  const folder = typesOf(name);
  const isCore = entry === "core";
  // Seen as an installed package, the types of `sojourn/core` are referred to and not copied in.
  for (const part of isCore ? [] : ["core", "orders"]) {
    const installed = join(folder, "node_modules", "@sojourn", part);
    cpSync(join(root, "dist", "core", "index.d.ts"), join(installed, "index.d.ts"));
    cpSync(join(root, "packages", part, "package.json"), join(installed, "package.json"));
  }
  const paths = isCore ? EMITTED : {};
  const types = join(root, "dist", entry, "index.d.ts");
  const reports = join(root, ".build", "api");
  mkdirSync(reports, { recursive: true });
  const quiet = { default: { logLevel: "none" } };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, "packages", entry, "package.json"),
    configObject: {
      projectFolder: folder,
      newlineKind: "lf",
      mainEntryPointFilePath: join(folder, "index.d.ts"),
      compiler: {
        overrideTsconfig: {
          ...base,
          compilerOptions: { types: [], paths },
          files: [join(folder, "index.d.ts")],
        },
      },
      dtsRollup: { enabled: true, untrimmedFilePath: types },
      apiReport: {
        enabled: true,
        reportFileName: entry,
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
    readFileSync(types, "utf8").replace(/(['"])@sojourn\/(?:core|orders)\1/g, '"../core/index"'),
  );
}

/**
 * Builds the prebuilt JupyterLab extension whose plugin.js is in `folder`, and gives the folder that holds it.
 * Jupyter's builder takes a package, so one is laid out for it. The page supplies the `shared` packages.
 */
export function buildLabExtension(folder, about, shared, more = {}) {
  const { version, license } = require("../package.json");
  const sharedPackages = Object.fromEntries(
    Object.keys(shared).map((name) => [name, { bundled: false, singleton: true }]),
  );
  const jupyterlab = { extension: true, outputDir: "built", sharedPackages, ...more };
  const manifest = {
    ...about,
    version,
    license,
    main: "plugin.js",
    dependencies: shared,
    jupyterlab,
  };
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest, null, 2));
  const core = require.resolve("@jupyterlab/core-meta/core.package.json");
  const builder = require.resolve("@jupyter/builder/lib/build-labextension.js");
  execFileSync(process.execPath, [builder, "--core-package-file", core, "."], {
    cwd: folder,
    stdio: "pipe",
  });
  return join(folder, "built");
}
