// ruff on all the Python, and mypy on the package with its generated functions. They run in the tests' environment.
import { spawnSync } from "node:child_process";
import { setUpJupyter } from "../test/support/jupyter-set-up.mjs";
import { PYTHON } from "../test/support/lab.mjs";
import { installWheel } from "../test/support/wheel.mjs";

if (!setUpJupyter({ provide() {} })) process.exit(1);
installWheel();
for (const [cwd, ...command] of [
  [".", "ruff", "check"],
  [".", "ruff", "format", "--check"],
  [".build/python", "mypy", "sojourn"],
]) {
  if (spawnSync(PYTHON, ["-m", ...command], { cwd, stdio: "inherit" }).status !== 0) {
    process.exitCode = 1;
  }
}
