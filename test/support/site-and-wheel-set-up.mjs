import { execFileSync } from "node:child_process";
import { setUpJupyter } from "./jupyter-set-up.mjs";
import { installWheel } from "./wheel.mjs";

export default function setUp(project) {
  if (!setUpJupyter(project)) return;
  installWheel();
  execFileSync(process.execPath, ["packages/site/build.mjs"], { stdio: "inherit" });
}
