import { build } from "esbuild";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  buildLabExtension,
  bundleForNode,
  emitTypes,
  require,
  rollUpTypes,
  root,
} from "../../scripts/build-tools.mjs";
import { withVectorKernel } from "../../scripts/vector-kernel.mjs";

const { devDependencies } = require("../package.json");
const dist = join(root, "dist", "widgets");
const browser = {
  ...withVectorKernel,
  absWorkingDir: join(import.meta.dirname, "src", "frontend"),
  bundle: true,
  minify: true,
  target: "es2022",
  tsconfig: join(root, "tsconfig.json"),
  logLevel: "warning",
  // Isolate our copy of Plotly: it must not set `window.Plotly`, or use the page's MathJax.
  define: { "window.Plotly": "window.sojournPlotly" },
  inject: ["./tex.ts"],
};

await bundleForNode("widgets", { internal: "src/internal.ts" });
emitTypes("widgets");
rollUpTypes("widgets");

// What an exported page carries. The worker holds the whole core, which proves it needs no Node.
const page = { ...browser, outdir: join(dist, "page") };
await build({
  ...page,
  entryPoints: ["page.ts", "worker.ts"],
  alias: { ...browser.alias, "@e965/xlsx": "./sheetjs.ts" },
});
await build({ ...page, entryPoints: ["style/page.css"] });
await build({
  ...page,
  stdin: { contents: 'export { read } from "@e965/xlsx";', resolveDir: root },
  globalName: "sheetJs",
  outdir: undefined,
  outfile: join(page.outdir, "sheetjs.js"),
});

// The prebuilt JupyterLab extension.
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
writeFileSync(join(staging, "plugin.js"), 'export { plugins as default } from "./extension.js";');
writeFileSync(
  join(staging, "renderers.js"),
  'export { renderers as default } from "./extension.js";',
);
const about = {
  name: "sojourn-jupyterlab",
  description: "Draws Sojourn's figures and widgets",
  style: "index.css",
};
const built = buildLabExtension(staging, about, dependencies, { mimeExtension: "renderers.js" });
cpSync(built, join(dist, "labextension"), { recursive: true });
