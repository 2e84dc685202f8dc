// Brings a clone up to date: installs and builds, each only if its inputs have changed.
// It runs before anything is installed, so it uses Node's own modules alone.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = join(dirname(fileURLToPath(import.meta.url)), "..");

function fingerprint(inputs) {
  const hash = createHash("sha256");
  const add = (path) => {
    const full = join(root, path);
    if (!statSync(full).isDirectory()) return hash.update(path).update(readFileSync(full));
    for (const name of readdirSync(full).sort()) if (name !== "node_modules") add(join(path, name));
  };
  inputs.forEach(add);
  return hash.digest("hex");
}

/**
 * Runs npm as a step, on stderr, which keeps stdout for the command that was asked for. What npm
 * itself prints is shown only if it fails.
 */
async function step(label, ...parts) {
  const cli = process.env.npm_execpath;
  const [program, first] = cli ? [process.execPath, [cli]] : ["npm", []];
  const child = spawn(program, [...first, ...parts], {
    cwd: root,
    stdio: ["ignore", "pipe", "pipe"],
    shell: !cli && process.platform === "win32",
    env: { ...process.env, SOJOURN_SETTING_UP: "1" },
  });
  const [printed, started] = [[], Date.now()];
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (part) => printed.push(part));
  }
  process.stderr.write(`${label} `);
  const pulse = setInterval(() => process.stderr.write("."), 3000);
  const [status] = await once(child, "close");
  clearInterval(pulse);
  if (status === 0) return console.error(` done in ${Math.round((Date.now() - started) / 1000)} s`);
  console.error(` failed\n${Buffer.concat(printed)}`);
  process.exit(status ?? 1);
}

async function whenChanged(inputs, stamp, action) {
  const [path, now] = [join(root, stamp), fingerprint(inputs)];
  if (existsSync(path) && readFileSync(path, "utf8") === now) return;
  await action();
  writeFileSync(path, now);
}

// npm calls this script with --installed at the end of an install. If that is ours, we build next.
const installed = process.argv.includes("--installed");
if (installed && process.env.SOJOURN_SETTING_UP) process.exit(0);
await whenChanged(
  ["package-lock.json"],
  "node_modules/.sojourn-installed",
  () =>
    installed ||
    step("Installing packages from npm (about a minute)", "ci", "--no-audit", "--include=dev"),
);
await whenChanged(
  ["packages", "scripts", "package.json", "package-lock.json", "tsconfig.base.json"],
  "dist/.built",
  () => step("Building Sojourn (about half a minute)", "run", "build"),
);
