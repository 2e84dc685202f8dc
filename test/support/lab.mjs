// Real Jupyter in real Chromium, for the tests and the latency benchmark.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { findChromium, launchChromium } from "../../dist/cli/harness.js";

const root = join(import.meta.dirname, "..", "..");
export const MAIN = join(root, "dist", "cli", "main.js");
export const HOME = join(root, ".sojourn", "tests");
export const PYTHON = join(
  HOME,
  "sojourn-python",
  ...(process.platform === "win32" ? ["Scripts", "python.exe"] : ["bin", "python"]),
);

/** Starts a server, and waits until it prints an address with a token. */
export async function startServer(program, parts, options = {}) {
  const child = spawn(program, parts, options);
  let printed = "";
  const [, origin, token] = await new Promise((resolve, reject) => {
    const look = (text) => {
      const found = /(http:\/\/127\.0\.0\.1:\d+)\/\S*token=(\w+)\s/.exec((printed += text));
      if (found) resolve(found);
    };
    child.stdout.on("data", look);
    child.stderr.on("data", look);
    child.on("exit", () => reject(new Error(printed)));
  });
  return { origin, token, stop: () => (child.kill(), once(child, "exit")) };
}

export const startLab = (folder, main = MAIN, home = HOME) =>
  startServer(process.execPath, [main, "lab", folder, "--no-browser", "--home", home]);

/** Signs a notebook, as saving it in this Jupyter would. */
export function trust(path) {
  const env = { ...process.env, JUPYTER_DATA_DIR: join(HOME, "data") };
  execFileSync(PYTHON, ["-m", "jupyter", "trust", path], { env, stdio: "pipe" });
}

/** Whether to skip the tests that need a browser. CI never does. */
export const withoutChromium = !findChromium() && !process.env.CI;

export const startBrowser = () => launchChromium(findChromium());

/** A page that notes, and blocks, whatever should never happen. */
export async function watchedPage(browser, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 1000 }, ...options });
  page.setDefaultTimeout(60_000);
  page.faults = [];
  await page.route(
    ({ protocol, hostname }) => protocol.startsWith("http") && hostname !== "127.0.0.1",
    (route) => {
      page.faults.push(`a request to ${route.request().url()}`);
      return route.abort();
    },
  );
  page.on("dialog", (dialog) =>
    dialog.type() === "beforeunload"
      ? dialog.accept()
      : (page.faults.push(`an alert: ${dialog.message()}`), dialog.dismiss()),
  );
  return page;
}

export async function kernelIdle(page) {
  await page
    .locator('.jp-Notebook-ExecutionIndicator[data-status="idle"]')
    .first()
    .waitFor({ state: "attached" });
}

export async function openNotebook(
  page,
  { origin, token },
  name,
  route = `lab/workspaces/w${Date.now()}/tree`,
) {
  // The page looks idle before it has a kernel at all, so wait for the kernel's own word.
  const connected = new Promise((resolve) => {
    page.on("websocket", (socket) =>
      socket.on(
        "framereceived",
        ({ payload }) => payload.includes("kernel_info_reply") && resolve(),
      ),
    );
  });
  await page.goto(`${origin}/${route}/${name}?token=${token}`);
  await connected;
  await page.locator(".jp-Notebook .jp-Cell").first().waitFor();
  await kernelIdle(page);
}

export async function menu(page, ...labels) {
  await page.locator(".lm-MenuBar-item", { hasText: labels[0] }).click();
  for (const label of labels.slice(1)) {
    await page.locator(".lm-Menu-itemLabel").getByText(label, { exact: true }).click();
  }
}

/** Drags a slider's thumb with the mouse, to a share of its track. */
export async function drag(page, track, share) {
  await track.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await track.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width * share, y + height / 2, { steps: 12 });
  await page.mouse.up();
}

/** The traces that Plotly has drawn in a plot. */
export const tracesOf = (plot) =>
  plot.evaluate((node) => node.data?.map(({ name, x, y }) => ({ name, x, y })));
