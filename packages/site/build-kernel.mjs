// Bundles the kernel for a web worker, with all that it loads later.
import { build } from "esbuild";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { require, root } from "../../scripts/build-tools.mjs";
import { withVectorKernel } from "../../scripts/vector-kernel.mjs";

const dist = join(root, "dist");
const source = (path) => join(import.meta.dirname, "src", "kernel", path);
const read = (...path) => readFileSync(join(...path), "utf8");

/** The file in kernel/node/ that stands in for each of Node's modules. */
const STAND_INS = {
  "node:async_hooks": "others",
  "node:crypto": "others",
  "node:fs": "fs",
  "node:module": "modules",
  "node:path": "path",
  "node:timers/promises": "others",
  "node:url": "modules",
  "node:vm": "modules",
};

const withoutNode = {
  name: "without-node",
  setup(bundler) {
    const builtIn =
      /^(node:.*|path|fs|os|crypto|buffer|inspector|perf_hooks|source-map-support|@microsoft\/typescript-etw)$/;
    bundler.onResolve({ filter: builtIn }, ({ path, importer }) => {
      // TypeScript asks for Node's modules only after it has found that it runs there.
      if (importer.includes("typescript-for-tslab")) return { path, external: true };
      const file = STAND_INS[path === "path" ? "node:path" : path];
      return file && { path: source(`node/${file}.ts`) };
    });
  },
};

/** What cells are checked against, by their paths in the worker's file system. */
function typeFiles() {
  const lib = dirname(require.resolve("@tslab/typescript-for-tslab"));
  const inFolder = (folder, pattern, mount) =>
    readdirSync(folder)
      .filter((name) => pattern.test(name))
      .map((name) => [`${mount}/${name}`, read(folder, name)]);
  const { name, version, typesVersions } = require("../package.json");
  return Object.fromEntries([
    ...inFolder(lib, /^lib\.(es5|es20(1\d|2[012])|decorators)(?!.*full).*\.d\.ts$/, "/typescript"),
    ...inFolder(join(dist, "kernel", "lib"), /./, "/kernel/lib"),
    ...["core", "widgets", "parallel"].map((part) => [
      `/sojourn/dist/${part}/index.d.ts`,
      read(dist, part, "index.d.ts"),
    ]),
    ["/sojourn/package.json", JSON.stringify({ name, version, typesVersions })],
    ["/node-types/package.json", "{}"],
    ["/node-types/index.d.ts", read(import.meta.dirname, "cell-types.d.txt")],
  ]);
}

export async function buildKernel(outdir) {
  const shared = {
    absWorkingDir: root,
    bundle: true,
    minify: true,
    target: "es2022",
    logLevel: "error",
  };
  await build({
    ...shared,
    ...withVectorKernel,
    alias: {
      ...withVectorKernel.alias,
      "@e965/xlsx": "./packages/widgets/src/frontend/sheetjs.ts",
    },
    entryPoints: [source("main.ts")],
    outfile: join(outdir, "kernel.js"),
    plugins: [withoutNode],
    inject: [source("node/process.ts")],
    define: {
      __dirname: '"/kernel"',
      TYPE_FILES: JSON.stringify(JSON.stringify(typeFiles())),
      VERSION: JSON.stringify(require("../package.json").version),
    },
  });
  await build({
    ...shared,
    entryPoints: ["packages/kernel/src/node/mathjax.ts"],
    outfile: join(outdir, "mathjax.js"),
    globalName: "sojournMathJax",
    define: { PACKAGE_VERSION: '"3"' },
  });
  for (const folder of [join(dist, "widgets", "page"), join(dist, "cli", "logos")]) {
    cpSync(folder, outdir, { recursive: true });
  }
}
