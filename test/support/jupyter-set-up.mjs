import { spawnSync } from "node:child_process";
import { findChromium, HOW_TO_GET_CHROMIUM } from "../../dist/cli/harness.js";
import { HOME, MAIN, PYTHON } from "./lab.mjs";

/** Why the Jupyter tests cannot run here, if they cannot. Otherwise it prepares for them. */
function prepare() {
  if (!findChromium()) return HOW_TO_GET_CHROMIUM;
  const lab = spawnSync(process.execPath, [MAIN, "lab", "--set-up-only", "--home", HOME], {
    encoding: "utf8",
  });
  if (lab.status !== 0) return lab.stderr;
  const pip = spawnSync(
    PYTHON,
    [
      "-m",
      "pip",
      "install",
      "--quiet",
      "notebook>=7,<8",
      "jupyter_kernel_test",
      "voila",
      "plotly>=6",
    ],
    { encoding: "utf8" },
  );
  return pip.status === 0 ? "" : pip.stderr;
}

/** Gives whether the Jupyter tests can run. */
export function setUpJupyter({ provide }) {
  const missing = prepare();
  if (missing && process.env.CI) throw new Error(`The Jupyter tests cannot run. ${missing}`);
  if (missing) console.warn(`Skipping the Jupyter tests. ${missing}`);
  provide("withoutJupyter", Boolean(missing));
  return !missing;
}

export default (project) => void setUpJupyter(project);
