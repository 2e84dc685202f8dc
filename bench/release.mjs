// The first release, built from git history in a throwaway folder.
import { buildSync } from "esbuild";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { require, root } from "../scripts/build-tools.mjs";

export const RELEASE = "b2d6a17";

export function releasedCore() {
  // Inside the clone, so that it finds the same dependencies.
  mkdirSync(join(root, ".build"), { recursive: true });
  const folder = mkdtempSync(join(root, ".build", "release-"));
  try {
    const paths = ["packages/core", "tsconfig.base.json", "tsconfig.json"];
    const input = execFileSync("git", ["archive", RELEASE, ...paths], {
      cwd: root,
      maxBuffer: 2 ** 26,
    });
    execFileSync("tar", ["-x"], { cwd: folder, input });
    const outfile = join(folder, "core.js");
    buildSync({
      entryPoints: [join(folder, "packages/core/src/internal.ts")],
      outfile,
      bundle: true,
      platform: "node",
      target: "node20",
      external: [...Object.keys(require("../package.json").dependencies), "read-excel-file"],
    });
    return require(outfile);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The whole of it, installed and built. Gives its folder, which goes when this process ends. */
export function releasedClone() {
  const folder = mkdtempSync(join(tmpdir(), "sojourn-release-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const input = execFileSync("git", ["archive", RELEASE], { cwd: root, maxBuffer: 2 ** 27 });
  execFileSync("tar", ["-x"], { cwd: folder, input });
  execFileSync(process.execPath, ["scripts/set-up.mjs"], { cwd: folder, stdio: "pipe" });
  return folder;
}
