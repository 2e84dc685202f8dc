// `npm run site`: writes out/site/, which any host of static files can serve.
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { paperModel } from "../../dist/core/index.js";
import "../../dist/widgets/index.js";
import { explorerHtml, pageHtml } from "../../dist/widgets/internal.js";
import { buildLabExtension, root } from "../../scripts/build-tools.mjs";
import { pythonWith } from "../../scripts/python.mjs";
import { buildKernel } from "./build-kernel.mjs";
import { frontPage } from "./front-page.mjs";

const REQUIREMENTS = [
  "jupyterlite-core>=0.8.8,<0.9",
  "jupyter_server",
  "jupyterlab_widgets>=3.0.10,<4",
];

const python = await pythonWith("site", "JupyterLite", REQUIREMENTS);
const site = join(root, "out", "site");
const staging = join(root, ".build", "site");
const notebooks = join(root, "notebooks");
for (const folder of [site, staging]) rmSync(folder, { recursive: true, force: true });

const extension = join(staging, "extension");
const shared = { "@jupyterlite/services": "^0.8.0" };
await build({
  entryPoints: [join(import.meta.dirname, "src", "lab", "plugin.ts")],
  outdir: extension,
  bundle: true,
  format: "esm",
  target: "es2022",
  external: Object.keys(shared),
});
const built = buildLabExtension(
  extension,
  { name: "sojourn-jupyterlite", description: "Sojourn's kernel, in a web worker" },
  shared,
);

const configuration = {
  LiteBuildConfig: {
    apps: ["lab"],
    contents: [notebooks],
    federated_extensions: [built, join(root, "dist", "widgets", "labextension")],
    no_sourcemaps: true,
    no_unused_shared_packages: true,
    output_dir: join(site, "notebooks"),
  },
};
const settings = {
  "jupyter-lite-schema-version": 0,
  "jupyter-config-data": {
    appName: "Sojourn",
    defaultKernelName: "sojourn",
    exposeAppInBrowser: true,
  },
};
writeFileSync(join(staging, "jupyter_lite_config.json"), JSON.stringify(configuration));
writeFileSync(join(staging, "jupyter-lite.json"), JSON.stringify(settings));
execFileSync(python, ["-m", "jupyterlite_core.app", "build"], {
  cwd: staging,
  stdio: "pipe",
  encoding: "utf8",
});
await buildKernel(join(site, "notebooks", "kernel"));

const explorer = explorerHtml({
  model: paperModel("a"),
  tab: "compare",
  measure: "mean",
  linkable: true,
});
mkdirSync(join(site, "explorer"));
writeFileSync(
  join(site, "explorer", "index.html"),
  pageHtml("Sojourn explorer", explorer, { served: true }),
);
cpSync(join(root, "dist", "widgets", "page", "sheetjs.js"), join(site, "explorer", "sheetjs.js"));
writeFileSync(join(site, "index.html"), frontPage(notebooks));
cpSync(join(root, "LICENSE"), join(site, "LICENSE.txt"));
console.log(
  `Wrote ${site}. To try it: python3 -m http.server --bind 127.0.0.1 --directory out/site`,
);
