import { randomBytes } from "node:crypto";
import { cpSync, existsSync, realpathSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Failure } from "../failure";
import { atPath, writeWhole } from "../files";
import { NOTEBOOKS } from "../installation";
import { KERNELSPEC } from "../notebook/format";
import { choosePort, LOOPBACK } from "../ports";
import { say } from "../terminal";
import { installInto } from "./install";
import { ensureEnvironment, runToEnd } from "./python";

interface Flags {
  port?: number;
  python?: string;
  home: string;
  browser: boolean;
  setUpOnly?: boolean;
}

const FIRST_PORT = 8888;
const FIRST_NOTEBOOK = "01-tour.ipynb";

/** Copies the bundled notebooks that are missing from `folder`. It never overwrites one. */
function copyNotebooks(folder: string): void {
  if (existsSync(folder) && realpathSync(folder) === realpathSync(NOTEBOOKS)) return;
  atPath(folder, () =>
    cpSync(NOTEBOOKS, folder, {
      recursive: true,
      force: false,
      filter: (path) => basename(path) !== ".ipynb_checkpoints",
    }),
  );
}

/** Environment variables that keep Jupyter away from the user's own settings and data. */
function isolated(home: string, token: string): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(JUPYTER|IPYTHON|PYTHON(PATH|HOME))/.test(name),
  );
  return {
    ...Object.fromEntries(inherited),
    JUPYTER_CONFIG_DIR: join(home, "config"),
    JUPYTER_DATA_DIR: join(home, "data"),
    JUPYTER_RUNTIME_DIR: join(home, "runtime"),
    IPYTHONDIR: join(home, "ipython"),
    JUPYTER_TOKEN: token,
  };
}

/** JupyterLab's settings until the user changes them. Its dialog for a new notebook would preselect Python. */
const FIRST_SETTINGS = {
  "apputils-extension/notification": { fetchNews: "false" },
  "notebook-extension/tracker": { autoStartDefaultKernel: true },
};

function serverOptions(folder: string, port: number, browser: boolean): string[] {
  const start = existsSync(join(folder, FIRST_NOTEBOOK)) ? `/lab/tree/${FIRST_NOTEBOOK}` : "/lab";
  return [
    `--ServerApp.root_dir=${folder}`,
    `--ServerApp.ip=${LOOPBACK}`,
    `--ServerApp.port=${port}`,
    "--ServerApp.port_retries=0",
    "--ServerApp.allow_root=True",
    "--ServerApp.log_level=WARN",
    `--ServerApp.open_browser=${browser ? "True" : "False"}`,
    `--LabApp.open_browser=${browser ? "True" : "False"}`,
    `--LabApp.default_url=${start}`,
    `--MappingKernelManager.default_kernel_name=${KERNELSPEC.name}`,
    // A slider sends more than the default limits let through.
    "--ZMQChannelsWebsocketConnection.limit_rate=False",
    // These three features would otherwise contact outside servers.
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
  ];
}

export async function lab(given: string | undefined, flags: Flags): Promise<void> {
  const [folder, home] = [resolve(given ?? "notebooks"), resolve(flags.home)];
  if (flags.port !== undefined) await choosePort(FIRST_PORT, flags.port);
  const python = await ensureEnvironment(join(home, "sojourn-python"), flags.python);
  installInto(join(home, "data"));
  const settings = join(home, "config", "lab", "user-settings", "@jupyterlab");
  for (const [name, values] of Object.entries(FIRST_SETTINGS)) {
    const path = join(settings, `${name}.jupyterlab-settings`);
    if (!existsSync(path)) writeWhole(path, JSON.stringify(values));
  }
  if (flags.setUpOnly) return;
  if (given === undefined || !existsSync(folder)) copyNotebooks(folder);

  const port = await choosePort(FIRST_PORT, flags.port);
  const token = randomBytes(24).toString("hex");
  say("Starting JupyterLab");
  let exitCode: number | undefined;
  const server = runToEnd(
    [python, "-m", "jupyterlab", ...serverOptions(folder, port, flags.browser)],
    isolated(home, token),
  );
  void server.then((code) => (exitCode = code));
  const address = `http://${LOOPBACK}:${port}`;
  while (exitCode === undefined && !(await fetch(`${address}/api`).catch(() => undefined))) {
    await sleep(200);
  }
  if (exitCode === undefined) {
    process.stdout.write(`JupyterLab is at ${address}/?token=${token}\nPress Ctrl-C to stop it.\n`);
  }
  if ((await server) !== 0) {
    throw new Failure(
      `JupyterLab stopped with an error, shown above. To set it up afresh, delete ${home}.`,
    );
  }
}
