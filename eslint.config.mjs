import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";
import noCircles from "./scripts/no-circles.mjs";

/** Forbids `files` the imports that match any of `patterns`. */
const forbid = (files, message, ...patterns) => ({
  files,
  rules: {
    "@typescript-eslint/no-restricted-imports": [
      "error",
      { patterns: patterns.map((regex) => ({ regex, message })) },
    ],
  },
});

const [NODE, PACKAGES] = ["^node:", "^@sojourn/"];
const core = (folders) => [`packages/core/src/${folders}/**`];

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

  // Imports point one way.
  {
    plugins: { sojourn: { rules: { "no-circles": noCircles } } },
    rules: { "sojourn/no-circles": "error" },
  },
  forbid(
    ["packages/core/src/**"],
    "The core runs in a browser, and needs no other package.",
    NODE,
    PACKAGES,
  ),
  {
    files: ["packages/core/src/**"],
    rules: { "no-restricted-globals": ["error", "process", "Buffer", "document", "window"] },
  },
  forbid(
    core("{input,text,work,numerics}"),
    "What everything uses knows of nothing else.",
    NODE,
    PACKAGES,
    "/(model|mva|transform|distribution|simulation|solve|studies|orders|optimize)(/|$)",
  ),
  forbid(
    core("model"),
    "The model knows of no solver.",
    NODE,
    PACKAGES,
    "/(mva|transform|distribution|simulation|solve|studies|orders|optimize)(/|$)",
  ),
  forbid(
    core("{mva,transform}"),
    "A solver knows only the model.",
    NODE,
    PACKAGES,
    "/(distribution|simulation|solve|studies|orders|optimize)/",
  ),
  forbid(
    core("simulation"),
    "The simulator must stay independent of the exact solvers.",
    NODE,
    PACKAGES,
    "/(mva|transform|distribution|solve|studies)(/|$)",
  ),
  forbid(
    ["packages/{parallel,widgets}/src/**"],
    "Of the other packages, this one may use only the core.",
    "^@sojourn/(?!core)",
  ),
  forbid(
    ["packages/widgets/src/{kernel,controls,display,protocol}/**"],
    "Kernel code cannot load the front end.",
    "^@sojourn/(?!core|parallel/crew)",
    "^(plotly|preact|@jupyter|@lumino)",
    "/frontend/",
  ),
  forbid(
    ["packages/widgets/src/figures/**"],
    "Figures are pure functions of results.",
    "^@sojourn/(?!core)",
    NODE,
    "^plotly",
    "/(frontend|controls|kernel|explorer)/",
  ),
  forbid(
    ["packages/widgets/src/frontend/**"],
    "The front end runs in a browser.",
    "^@sojourn/(?!core)",
    NODE,
    "/kernel/",
  ),
);
