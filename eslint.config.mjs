import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";
import layers from "./scripts/layers.mjs";
import noCircles from "./scripts/no-circles.mjs";

/**
 * The layers, and all that each may import. A file belongs to the longest path that matches it.
 * Paths are under each workspace's src/; any other name is a package, and "node:" is all of Node's modules.
 */
const BASICS = ["core/input", "core/text", "core/work", "core/numerics"];
const MODEL = [...BASICS, "core/rosters", "core/model"];
const EXACT = ["core/mva", "core/transform", "core/distribution", "core/solve", "core/asymptotics"];
const WIDGETS = ["core", "orders", "widgets", "widgets/figures"];
const LAYERS = {
  "core/input": BASICS,
  "core/text": ["fastest-levenshtein"],
  "core/work": [],
  "core/numerics": [...BASICS, "ml-matrix"],
  "core/rosters": BASICS,
  "core/model": [...BASICS, "core/rosters", "zod", "d3-random"],
  "core/files": [...MODEL, "jsonc-parser", "papaparse"],
  "core/mva": [...MODEL, "ml-matrix"],
  "core/transform": [...MODEL, "vector-kernel.wasm"],
  // It may ask what simulating would cost, to advise it.
  "core/distribution": [...MODEL, "core/transform", "core/simulation", "fft.js", "ml-matrix"],
  "core/solve": [...MODEL, ...EXACT],
  "core/asymptotics": [...MODEL, ...EXACT],
  // The simulator checks the exact solvers, so it may use none of them.
  "core/simulation": [...MODEL, "d3-random", "pure-rand"],
  "core/replay": [...MODEL, ...EXACT, "core/simulation"],
  "core/studies": [...MODEL, ...EXACT, "core/simulation", "core/replay"],
  "core/stock": [...MODEL, ...EXACT, "core/simulation", "core/studies"],
  "core/formulas": [...MODEL, ...EXACT, "core/studies"],
  "core/optimize": [...MODEL, ...EXACT, "core/simulation", "core/replay", "core/studies"],
  "core/staffing": [...MODEL, "core/simulation", "core/replay", "yalps"],
  "core/calibration": [...MODEL, "core/simulation", "core/replay"],
  core: [
    ...MODEL,
    ...EXACT,
    "core/files",
    "core/simulation",
    "core/replay",
    "core/studies",
    "core/formulas",
    "core/stock",
    "core/optimize",
    "core/staffing",
    "core/calibration",
  ],
  "orders/tables": ["core", "@e965/xlsx", "fflate", "papaparse", "saxen"],
  orders: ["core", "orders/tables"],
  parallel: ["core", "node:"],
  "widgets/figures": ["core", "widgets"],
  widgets: WIDGETS,
  "widgets/frontend": [
    ...WIDGETS,
    "preact",
    "temml",
    "fflate",
    "idb-keyval",
    "plotly.js",
    "@e965/xlsx",
    "@jupyter-widgets/base",
    "@jupyterlab/rendermime",
    "@jupyterlab/rendermime-interfaces",
    "@lumino/widgets",
  ],
  kernel: [
    "core",
    "parallel",
    "widgets",
    "node:",
    "tslab",
    "@tslab/typescript-for-tslab",
    "zeromq",
    "mathjax-full",
    "playwright-core",
    "write-file-atomic",
  ],
  python: ["core", "orders", "widgets", "@exodus/bytes"],
  site: [
    "core",
    "orders",
    "widgets",
    "kernel",
    "@jridgewell/trace-mapping",
    "@jupyterlite/services",
    "@tslab/typescript-for-tslab",
    "node-inspect-extracted",
    "pathe",
  ],
  cli: [
    "core",
    "orders",
    "parallel",
    "widgets",
    "kernel",
    "node:",
    "commander",
    "cli-progress",
    "zeromq",
    "zod",
    "highlight.js",
    "markdown-it",
    "sanitize-html",
    "write-file-atomic",
  ],
};

const NODE_GLOBALS = ["process", "Buffer", "__dirname", "__filename", "require", "setImmediate"];

export default typescript.config(
  { ignores: ["dist", "out", ".build", ".sojourn", "test/fixtures/released/*.d.ts"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { curly: ["error", "multi-line"] },
  },
  {
    files: ["packages/*/src/**"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/consistent-type-imports": "error",
    },
  },

  {
    plugins: { sojourn: { rules: { layers: layers(LAYERS), "no-circles": noCircles } } },
    rules: { "sojourn/layers": "error", "sojourn/no-circles": "error" },
  },
  {
    files: ["packages/widgets/src/**"],
    rules: { "no-restricted-globals": ["error", ...NODE_GLOBALS] },
  },
  {
    files: ["packages/{core,orders}/src/**"],
    rules: { "no-restricted-globals": ["error", ...NODE_GLOBALS, "document", "window"] },
  },
);
