import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { bundleForNode, require, rollUpTypes, root } from "../../scripts/build-tools.mjs";
import { withVectorKernel } from "../../scripts/vector-kernel.mjs";

const { version, license, devDependencies } = require("../package.json");
const dist = join(root, "dist", "widgets");
const browser = {
  ...withVectorKernel,
  absWorkingDir: join(import.meta.dirname, "src", "frontend"),
  bundle: true,
  minify: true,
  target: "es2022",
  tsconfig: join(root, "tsconfig.json"),
  logLevel: "warning",
  // Our Plotly keeps to itself: it neither takes the page's name for one, nor uses the page's MathJax.
  define: { "window.Plotly": "window.sojournPlotly" },
  inject: ["./tex.ts"],
};

await bundleForNode("widgets", {
  index: "src/index.ts",
  internal: "src/internal.ts",
  workshop: "src/explorer/workshop/thread.ts",
  mathjax: "src/publish/mathjax.ts",
  kernel: "src/kernel/main.ts",
  sockets: "src/kernel/sockets.ts",
  signals: "src/kernel/signals.ts",
});
rollUpTypes("widgets");

// Cells compile with TypeScript 5.0. It is lent the types of later JavaScript, less the syntax that it lacks.
const lib = dirname(require.resolve("typescript"));
mkdirSync(join(dist, "lib"));
for (const file of readdirSync(lib)) {
  const [, name] =
    /^lib\.((?:es2023|es2024|esnext)\.(?!full|intl|iterator|float16|decorators|disposable)\w+)\.d\.ts$/.exec(
      file,
    ) ?? [];
  if (!name) continue;
  const text = readFileSync(join(lib, file), "utf8").replace(
    /^\/\/\/.*$|(?<=Array)<T?ArrayBuffer[\w ]*>/gm,
    "",
  );
  writeFileSync(join(dist, "lib", `${name}.d.txt`), text);
}

// What an exported page carries. The worker holds the whole core, which proves it needs no Node.
await build({ ...browser, entryPoints: ["page.ts", "worker.ts"], outdir: join(dist, "page") });
await build({ ...browser, entryPoints: ["style/page.css"], outdir: join(dist, "page") });

// The prebuilt JupyterLab extension. Jupyter's builder takes a package, so one is laid out for it.
const staging = join(root, ".build", "labextension");
// Any version that the page has will do, so ask for no more than the major one.
const major = (name) => devDependencies[name].replace(/\..*/, ".0.0");
const dependencies = {
  "@jupyter-widgets/base": major("@jupyter-widgets/base"),
  "@jupyterlab/rendermime": major("@jupyterlab/core-meta"),
  "@lumino/widgets": major("@lumino/widgets"),
};
const shared = Object.keys(dependencies);
rmSync(staging, { recursive: true, force: true });
await build({
  ...browser,
  entryPoints: ["extension.ts"],
  outdir: staging,
  format: "esm",
  external: shared,
});
await build({ ...browser, entryPoints: ["style/index.css"], outdir: staging });
const manifest = {
  name: "sojourn-jupyterlab",
  description: "Draws Sojourn's figures and widgets",
  version,
  license,
  main: "plugin.js",
  style: "index.css",
  dependencies,
  jupyterlab: {
    extension: true,
    mimeExtension: "renderers.js",
    outputDir: "built",
    sharedPackages: Object.fromEntries(
      shared.map((name) => [name, { bundled: false, singleton: true }]),
    ),
  },
};
writeFileSync(join(staging, "package.json"), JSON.stringify(manifest, null, 2));
writeFileSync(join(staging, "plugin.js"), 'export { plugins as default } from "./extension.js";');
writeFileSync(
  join(staging, "renderers.js"),
  'export { renderers as default } from "./extension.js";',
);
const core = require.resolve("@jupyterlab/core-meta/core.package.json");
const builder = require.resolve("@jupyter/builder/lib/build-labextension.js");
execFileSync(process.execPath, [builder, "--core-package-file", core, "."], {
  cwd: staging,
  stdio: "pipe",
});
cpSync(join(staging, "built"), join(dist, "labextension"), { recursive: true });
