// `npm run wheel`: lays the package out in .build/python, and writes its wheel to out/.
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { require, root } from "../../scripts/build-tools.mjs";
import { pythonWith } from "../../scripts/python.mjs";
import { withVectorKernel } from "../../scripts/vector-kernel.mjs";
import { apiModule, apiNames } from "./write-api.mjs";

const { version } = require("../package.json");
const staging = join(root, ".build", "python");
const inPackage = (name) => join(staging, "sojourn", name);
const pageAsset = (name) => readFileSync(join(root, "dist", "widgets", "page", name), "utf8");

rmSync(staging, { recursive: true, force: true });
cpSync(join(import.meta.dirname, "sojourn"), inPackage(""), { recursive: true });
cpSync(join(import.meta.dirname, "pyproject.toml"), join(staging, "pyproject.toml"));
cpSync(join(root, "LICENSE"), join(staging, "LICENSE"));
writeFileSync(inPackage("_api.py"), apiModule(version));

const shared = {
  ...withVectorKernel,
  absWorkingDir: root,
  bundle: true,
  minify: true,
  target: "es2022",
  logLevel: "warning",
};
// Built apart, since the browser's variant of the decoder counts on a browser's own.
const globals = await build({
  ...shared,
  entryPoints: ["packages/python/src/globals.ts"],
  platform: "neutral",
  format: "iife",
  write: false,
});
await build({
  ...shared,
  entryPoints: ["packages/python/src/bridge.ts"],
  banner: { js: globals.outputFiles[0].text },
  outfile: inPackage("engine.js"),
  define: { API_NAMES: JSON.stringify(apiNames) },
});
await build({
  ...shared,
  entryPoints: ["packages/widgets/src/frontend/anywidget.ts"],
  outfile: inPackage("explorer.js"),
  format: "esm",
  inject: ["packages/widgets/src/frontend/tex.ts"],
  define: {
    "window.Plotly": "window.sojournPlotly",
    WORKER_SCRIPT: JSON.stringify(pageAsset("worker.js")),
    SHEETJS_SCRIPT: JSON.stringify(pageAsset("sheetjs.js")),
  },
});
await build({
  ...shared,
  entryPoints: ["packages/widgets/src/frontend/style/index.css"],
  outfile: inPackage("explorer.css"),
});

const python = await pythonWith("wheel", "Hatchling", ["hatchling>=1.27"]);
const out = join(root, "out");
execFileSync(python, ["-m", "hatchling", "build", "--target", "wheel", "--directory", out], {
  cwd: staging,
  stdio: "pipe",
  encoding: "utf8",
});
console.log(`Wrote ${join(out, `sojourn-${version}-py3-none-any.whl`)}`);
