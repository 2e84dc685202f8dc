// The latest release, for the benchmarks that guard against slowing down.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../scripts/build-tools.mjs";

export const RELEASE = "2224fca";

/** The folder of a build of it: SOJOURN_BENCH_RELEASE, or a new one that goes when this process ends. */
export function releasedClone() {
  if (process.env.SOJOURN_BENCH_RELEASE) return process.env.SOJOURN_BENCH_RELEASE;
  const folder = mkdtempSync(join(tmpdir(), "sojourn-release-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const input = execFileSync("git", ["archive", RELEASE], { cwd: root, maxBuffer: 2 ** 27 });
  execFileSync("tar", ["-x"], { cwd: folder, input });
  execFileSync(process.execPath, ["scripts/set-up.mjs"], { cwd: folder, stdio: "pipe" });
  return folder;
}
