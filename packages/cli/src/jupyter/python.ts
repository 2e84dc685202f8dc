import { spawn, spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Failure, NO_PYTHON, onExit } from "../failure";
import { writeWhole } from "../files";
import { say } from "../terminal";

const JUPYTERLAB = {
  name: "JupyterLab",
  requirements: ["jupyterlab>=4.2,<5", "jupyterlab_widgets>=3.0.10,<4"],
};
const OLDEST = [3, 9];

/** What a program prints, or nothing if it cannot be run or fails. */
export function outputOf([program, ...parts]: readonly string[]): string | undefined {
  const { status, stdout } = spawnSync(program, parts, {
    encoding: "utf8",
    timeout: 60_000,
    stdio: ["ignore", "pipe", "ignore"],
  });
  return status === 0 ? stdout.trim() : undefined;
}

const isUsable = (python: readonly string[]): boolean =>
  outputOf([...python, "-c", `import sys; print(sys.version_info >= (${OLDEST.join(", ")}))`]) ===
  "True";

export function findPython(given?: string): string[] {
  const wanted = `Python ${OLDEST.join(".")} or later`;
  if (given !== undefined && !isUsable([given])) {
    throw new Failure(
      `--python is ${JSON.stringify(given)}, which is not a working ${wanted}. Give the path of one.`,
      2,
    );
  }
  const found =
    given === undefined ? [["python3"], ["python"], ["py", "-3"]].find(isUsable) : [given];
  if (found) return found;
  throw new Failure(
    `JupyterLab needs ${wanted}, and none was found. Install it, or name it with --python. "sojourn run" needs none.`,
    NO_PYTHON,
  );
}

/** Runs a program with its output on stderr, and returns its exit code. It is killed on exit. */
export function runToEnd(
  [program, ...parts]: readonly string[],
  env: NodeJS.ProcessEnv = process.env,
): Promise<number> {
  const child = spawn(program, parts, { env, stdio: ["ignore", 2, 2] });
  const stop = onExit(() => child.kill());
  return new Promise<number>((resolve) =>
    child.on("error", () => resolve(1)).on("exit", (code) => resolve(code ?? 1)),
  ).finally(stop);
}

/** Runs a set-up step, printing dots meanwhile. Its output is shown only if it fails. */
async function step(label: string, [program, ...parts]: readonly string[]): Promise<boolean> {
  const child = spawn(program, parts, { stdio: ["ignore", "pipe", "pipe"] });
  const stop = onExit(() => child.kill());
  const started = Date.now();
  let printed = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (part) => (printed += part));
  process.stderr.write(`${label} `);
  const pulse = setInterval(() => process.stderr.write("."), 3000);
  const code = await new Promise((resolve) => child.on("error", resolve).on("close", resolve));
  clearInterval(pulse);
  stop();
  say(
    code === 0 ? ` done in ${Math.round((Date.now() - started) / 1000)} s` : ` failed\n${printed}`,
  );
  return code === 0;
}

/** The Python of an environment that holds some packages, made first if need be. */
export async function ensureEnvironment(
  folder: string,
  given?: string,
  { name, requirements } = JUPYTERLAB,
): Promise<string> {
  const python =
    process.platform === "win32"
      ? join(folder, "Scripts", "python.exe")
      : join(folder, "bin", "python");
  // Written last, so that an interrupted set-up starts afresh.
  const stamp = join(folder, "sojourn-ready");
  const chosen = given === undefined ? undefined : findPython(given);
  if (
    existsSync(stamp) &&
    readFileSync(stamp, "utf8") === requirements.join() &&
    isUsable([python])
  ) {
    return python;
  }

  const base = chosen ?? findPython();
  rmSync(folder, { recursive: true, force: true });
  if (!(await step(`Making a Python environment in ${folder}`, [...base, "-m", "venv", folder]))) {
    throw new Failure(
      `${base[0]} could not make an environment. On Debian or Ubuntu, install python3-venv; or name another with --python.`,
      NO_PYTHON,
    );
  }
  const pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"];
  if (!(await step(`Installing ${name} from PyPI (about a minute)`, [...pip, ...requirements]))) {
    throw new Failure(
      `pip could not install ${name}; its reason is above. Check the network, and run this again.`,
    );
  }
  writeWhole(stamp, requirements.join());
  return python;
}
