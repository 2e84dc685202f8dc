import { cpSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { paperModel } from "sojourn/core";
import { beforeAll, describe, expect, inject, it } from "vitest";
import { run, scratchFolder, sojourn } from "../support/command";
import { writeNotebook } from "../support/notebook.mjs";
import { expectLiveExplorer } from "../support/explorer";
import {
  drag,
  menu,
  openNotebook,
  PYTHON,
  startBrowser,
  startServer,
  watchedPage,
} from "../support/lab.mjs";

describe.skipIf(inject("withoutJupyter"))("a Jupyter that `sojourn install` was added to", () => {
  const folder = scratchFolder();
  const data = join(folder, "data");
  const env = {
    ...process.env,
    JUPYTER_DATA_DIR: data,
    JUPYTER_CONFIG_DIR: join(folder, "config"),
    JUPYTER_PREFER_ENV_PATH: "0",
  };
  const python = (...parts) => run(PYTHON, parts, { env });
  beforeAll(() => sojourn(["install", "--python", PYTHON], { env }));

  it("passes jupyter_kernel_test", async () => {
    const { code, stderr } = await python("test/jupyter/kernel_conformance.py");
    expect(code, stderr).toBe(0);
    expect(stderr).toMatch(/Ran 1\d tests[^]*OK \(skipped=2\)/);
  });

  it("keeps to the protocol, and loses nothing, under jupyter_client", async () => {
    const { code, stderr } = await python("-B", "test/jupyter/kernel_protocol.py");
    expect(code, stderr).toBe(0);
    expect(stderr).toMatch(/Ran 18 tests/);
  }, 300_000);

  it("runs the tour under `jupyter execute`", async () => {
    const tour = join(folder, "tour.ipynb");
    cpSync("notebooks/01-tour.ipynb", tour);
    const { code, stderr } = await python("-m", "jupyter", "execute", tour);
    expect(code, stderr).toBe(0);
  });

  /** Runs an explorer in Notebook 7, and hands its page to `check`. */
  async function inNotebook7(check) {
    writeNotebook(folder, "seven.ipynb", [
      'import { paperModel } from "sojourn/core"; import { explore } from "sojourn/widgets";\nexplore(paperModel("a"))',
    ]);
    const options = [
      "--no-browser",
      "--allow-root",
      "--ip=127.0.0.1",
      "--port=18888",
      `--notebook-dir=${folder}`,
    ];
    const [server, browser] = await Promise.all([
      startServer(PYTHON, ["-m", "notebook", ...options], { env }),
      startBrowser(),
    ]);
    try {
      const page = await watchedPage(browser);
      await openNotebook(page, server, "seven.ipynb", "notebooks");
      await menu(page, "Run", "Run All Cells");
      await check(page);
    } finally {
      await Promise.all([browser.close(), server.stop()]);
    }
  }

  it("has a live explorer in Notebook 7", () =>
    inNotebook7((page) => expectLiveExplorer(page, paperModel("a"), 0.4)));

  it("has live widgets and figures in Voilà", async () => {
    const notebook = writeNotebook(folder, "voila.ipynb", [
      'import { paperModel, sweep } from "sojourn/core"; import * as w from "sojourn/widgets";',
      'w.explore(paperModel("a"))',
      "w.interact({ n: [1, 9] }, ({ n }) => `${n} squared is ${n * n}`)",
      'w.plotSweep(sweep(paperModel("b")), { title: "Load $\\\\rho$" }).withTex()',
    ]);
    const options = ["--no-browser", "--token", "--Voila.ip=127.0.0.1", "--port=18899", notebook];
    const [server, browser] = await Promise.all([
      startServer(PYTHON, ["-m", "voila", ...options], { env }),
      startBrowser(),
    ]);
    try {
      const page = await watchedPage(browser, { viewport: { width: 1366, height: 1500 } });
      const errors = [];
      page.on("pageerror", ({ message }) => errors.push(message));
      await page.goto(`${server.origin}/?token=${server.token}`);
      await expectLiveExplorer(page, paperModel("a"), 0.4);
      await drag(page, page.locator(".noUi-base"), 1);
      await page.getByText("9 squared is 81").waitFor();
      await page.locator(".gtitle-math").waitFor();
      if (process.env.SHOT) await page.screenshot({ path: process.env.SHOT });
      expect(await page.locator("body").innerText()).not.toMatch(/Run this cell/);
      expect(errors).toEqual([]);
    } finally {
      await Promise.all([browser.close(), server.stop()]);
    }
  });

  it("says what to do if the extension goes missing", async () => {
    rmSync(join(data, "labextensions", "sojourn-jupyterlab"), { recursive: true });
    await inNotebook7(async (page) =>
      expect(await page.locator(".sojourn-missing:visible").innerText()).toMatch(
        /Run sojourn install/,
      ),
    );
    await sojourn(["install", "--python", PYTHON], { env });
  });

  it("is left as it was by `sojourn install --remove`", async () => {
    const present = () =>
      ["kernels/sojourn", "labextensions/sojourn-jupyterlab"].map((path) =>
        existsSync(join(data, path)),
      );
    expect(present()).toEqual([true, true]);
    expect((await sojourn(["install", "--python", PYTHON, "--remove"], { env })).code).toBe(0);
    expect(present()).toEqual([false, false]);
  });
});
