import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PYTHON } from "./lab.mjs";

const root = join(import.meta.dirname, "..", "..");
const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

export const WHEEL = join(root, "out", `sojourn-${version}-py3-none-any.whl`);

const TOOLS = ["dask[distributed]", "mypy", "pandas-stubs", "papermill", "pytest", "ruff"];

/** Builds the wheel, and installs it in the tests' Jupyter with all that checks it. */
export function installWheel() {
  const run = (program, ...parts) => execFileSync(program, parts, { cwd: root, stdio: "inherit" });
  const pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];
  run(process.execPath, "packages/python/build.mjs");
  run(PYTHON, ...pip, `${WHEEL}[all]`, ...TOOLS);
  run(PYTHON, ...pip, "--force-reinstall", "--no-deps", WHEEL);
}
