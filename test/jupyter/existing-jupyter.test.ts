import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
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

  it("has its figures, and its widgets' pictures, in nbconvert's HTML", async () => {
    const notebook = writeNotebook(folder, "report.ipynb", [
      'import { paperModel, sweep } from "sojourn/core"; import * as w from "sojourn/widgets";',
      'w.plotSweep(sweep(paperModel("b")), { title: "</script><script>alert(1)</script>" })',
      'w.display(w.plotRing(paperModel("a"))); w.explore(paperModel("a"))',
    ]);
    const { code, stderr } = await python("-m", "nbconvert", "--execute", "--to", "html", notebook);
    expect(code, stderr).toBe(0);
    const path = join(folder, "report.html");
    expect(readFileSync(path, "utf8")).not.toContain("widget-state+json");
    const browser = await startBrowser();
    try {
      const page = await watchedPage(browser);
      // As RequireJS would, if the page could fetch it.
      await page.addInitScript(() => (globalThis.define = Object.assign(() => {}, { amd: {} })));
      await page.goto(pathToFileURL(path).href);
      await expect.poll(() => page.locator(".js-plotly-plot").count()).toBe(3);
      await page.getByText("Model a in the explorer").waitFor();
      // nbconvert's own template asks for MathJax and RequireJS, which is refused.
      expect(page.faults.filter((fault) => !/cdnjs/.test(fault))).toEqual([]);
    } finally {
      await browser.close();
    }
  });

  /** Runs an explorer in Notebook 7, and hands its page to `check`. */
  async function inNotebook7(check, more = []) {
    writeNotebook(folder, "seven.ipynb", [
      'import { paperModel } from "sojourn/core"; import { explore } from "sojourn/widgets";\nexplore(paperModel("a"))',
      ...more,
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
      expect(await page.locator("body").innerText()).not.toMatch(/Run this cell/);
      expect(errors).toEqual([]);
    } finally {
      await Promise.all([browser.close(), server.stop()]);
    }
  });

  it("has live plain controls without the extension, and a picture and advice for the rest", async () => {
    rmSync(join(data, "labextensions", "sojourn-jupyterlab"), { recursive: true });
    const plain =
      'import { interact } from "sojourn/widgets"; interact({ n: [1, 9] }, ({ n }) => `${n} squared is ${n * n}`)';
    await inNotebook7(
      async (page) => {
        await drag(page, page.locator(".noUi-base"), 1);
        await page.getByText("9 squared is 81").waitFor();
        // plotly.py's extension draws it here, as VS Code would itself.
        await page.locator(".js-plotly-plot").waitFor();
        expect(await page.locator(".sojourn-missing:visible").innerText()).toMatch(
          /run sojourn install.*VS Code/,
        );
        expect(await page.locator(".jupyter-widgets-error-widget").count()).toBe(1);
        expect(await page.locator(".jupyter-widgets-error-widget:visible").count()).toBe(0);
      },
      [plain],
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
