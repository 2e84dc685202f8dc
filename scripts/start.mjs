// `npm start`: JupyterLab on the notebooks or, without Python, the notebooks as HTML.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";

const NO_PYTHON = 3;
const root = join(import.meta.dirname, "..");

async function sojourn(...parts) {
  const child = spawn(process.execPath, [join(root, "dist", "cli", "main.js"), ...parts], {
    cwd: root,
    stdio: "inherit",
  });
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => child.kill(signal));
  const [code] = await once(child, "exit");
  return code ?? 1;
}

process.exitCode = await sojourn("lab", ...process.argv.slice(2));
if (process.exitCode === NO_PYTHON) {
  console.error(
    "\nRunning the notebooks without JupyterLab instead. Open out/index.html afterwards.\n",
  );
  process.exitCode = await sojourn("run", "notebooks", "--out", "out");
}
