import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { paperModel, solve, sweep } from "sojourn/core";
import { afterAll, afterEach, beforeAll, describe, expect, inject, it } from "vitest";
import { scratchFolder } from "../support/command";
import { writeNotebook } from "../support/notebook.mjs";
import { expectLiveExplorer, field, markedPoint } from "../support/explorer";
import {
  drag,
  kernelIdle,
  menu,
  openNotebook,
  startBrowser,
  startLab,
  tracesOf,
  watchedPage,
} from "../support/lab.mjs";

const IMPORTS =
  'import { paperModel, solve } from "sojourn/core"; import * as w from "sojourn/widgets";';

describe.skipIf(inject("withoutJupyter"))("JupyterLab", () => {
  const folder = scratchFolder();
  let lab, browser, page;
  beforeAll(async () => ([lab, browser] = await Promise.all([startLab(folder), startBrowser()])));
  afterAll(() => Promise.all([lab.stop(), browser.close()]));
  afterEach(async () => {
    expect(page.faults).toEqual([]);
    await page.close();
  });

  const api = (path, method = "GET") =>
    fetch(`${lab.origin}/api/${path}`, {
      method,
      headers: { authorization: `token ${lab.token}` },
    });
  const savedOutputs = (name) =>
    JSON.parse(readFileSync(join(folder, name), "utf8")).cells.flatMap(
      ({ outputs = [] }) => outputs,
    );

  async function runAll(name, height = 1000) {
    page = await watchedPage(browser, { viewport: { width: 1366, height } });
    await openNotebook(page, lab, name);
    await menu(page, "Run", "Run All Cells");
  }

  it("runs the Figure 5 notebook and draws its curves, behind a token and with no request leaving loopback", async () => {
    cpSync("notebooks/03-figure-5.ipynb", join(folder, "figure-5.ipynb"));
    await runAll("figure-5.ipynb", 8000);
    await page.locator(".widget-slider").waitFor();
    const plots = page.locator(".js-plotly-plot");
    await expect.poll(() => plots.count()).toBe(7);
    for (const [k, letter] of ["a", "b", "c"].entries()) {
      const { series } = sweep(paperModel(letter), { load: { from: 0.01, to: 0.99, points: 99 } });
      expect((await tracesOf(plots.nth(2 * k))).map(({ y }) => y)).toEqual(
        series.map(({ values }) => values),
      );
      expect(
        await plots
          .nth(2 * k)
          .locator(".scatterlayer path.js-line")
          .count(),
      ).toBe(3);
    }
    expect(await page.locator(".jp-MarkdownOutput mjx-container").count()).toBeGreaterThan(3);
    expect((await fetch(`${lab.origin}/api/contents`)).status).toBe(403);
  });

  it("keeps the explorer live through a drag, an overload and a reload, and its last picture without a kernel", async () => {
    writeNotebook(folder, "explorer.ipynb", [IMPORTS, 'w.explore(paperModel("a"))']);
    await runAll("explorer.ipynb");
    const first = await expectLiveExplorer(page, paperModel("a"), 0.3);

    await field(page, "Load").fill("1.2");
    expect(await page.locator(".sojourn-explorer [role=alert]").innerText()).toMatch(
      /^The load is 1.2, .*below 1/,
    );
    expect((await markedPoint(page)).x[0]).toBe(first);
    await field(page, "Load").fill("0.5");

    const saveUntil = (holds) =>
      expect
        .poll(
          () =>
            menu(page, "File", "Save Notebook").then(() =>
              holds(savedOutputs("explorer.ipynb")[0]?.data ?? {}),
            ),
          { interval: 700 },
        )
        .toBeTruthy();
    await saveUntil((data) => data["image/png"]);
    await page.reload();
    const last = await expectLiveExplorer(page, paperModel("a"), 0.7);

    await saveUntil(
      (data) =>
        data["application/vnd.sojourn.live+json"].explorer.model.load === last && data["image/png"],
    );
    await page.goto("about:blank");
    for (const { id } of await (await api("sessions")).json()) {
      await api(`sessions/${id}`, "DELETE");
    }
    await openNotebook(page, lab, "explorer.ipynb");
    await expect
      .poll(() => markedPoint(page.locator(".sojourn-still")))
      .toMatchObject({ x: [last, last, last] });
    await page.getByText("model not found").waitFor({ state: "attached" });
    expect(await page.locator(".jp-Notebook").innerText()).not.toMatch(
      /model not found|Loading widget/,
    );
    await menu(page, "Run", "Run All Cells");
    await expectLiveExplorer(page, paperModel("a"), 0.2);
  });

  it("redraws an interact figure in place, keeps its zoom, and reports clicks", async () => {
    writeNotebook(folder, "interact.ipynb", [
      IMPORTS,
      'w.interact({ load: [0.05, 0.99] }, ({ load }) => w.plotSeries([{ name: "T", x: [0, 1], y: [load, solve(paperModel("a", load)).sojourn.mean] }]))',
      'const [plot, said] = [w.figureWidget(w.plotSeries([{ name: "p", x: [1, 2, 3], y: [4, 5, 6], style: "points" }])), w.label()];\nplot.onClick(({ y }) => { said.value = `clicked ${y}` });\nw.vbox([plot, said])',
    ]);
    await runAll("interact.ipynb", 1500);
    const plot = page.locator(".sojourn-live .jupyter-widgets .js-plotly-plot").first();
    await kernelIdle(page);
    await plot.locator(".nsewdrag").waitFor();
    await drag(page, plot.locator(".nsewdrag"), 0.9);
    const zoom = () => plot.evaluate((node) => node.layout.xaxis.range);
    await expect.poll(async () => (await zoom())[0]).toBeGreaterThan(0.4);
    const zoomed = await zoom();

    await drag(page, page.locator(".noUi-base"), 0.8);
    const load = Number(await page.locator(".widget-readout").innerText());
    expect(load).toBeGreaterThan(0.7);
    await expect
      .poll(async () => (await tracesOf(plot))[0].y)
      .toEqual([
        expect.closeTo(load, 12),
        expect.closeTo(solve(paperModel("a", load)).sojourn.mean, 9),
      ]);
    expect(await zoom()).toEqual(zoomed);

    await page.locator(".scatterlayer .point").nth(1).click({ force: true, delay: 50 });
    await page.getByText("clicked 5", { exact: true }).waitFor();
  });

  it("keeps a boundary visible and formulas in place in the dark theme, and starts new notebooks in TypeScript", async () => {
    writeNotebook(folder, "dark.ipynb", [
      `${IMPORTS} import { pairsModel, sweepGrid } from "sojourn/core";
      const grid = sweepGrid((load, switchover) => pairsModel({ load, service: 1, switchover }), { x: [0.1, 0.5, 0.9], y: [0.1, 0.5, 1], disciplines: ["exhaustive", "locally-gated"] });
      w.plotGrid(grid).withSeries({ name: "$s/b$", x: [0.1, 0.9], y: [0.1, 1], style: "dashed" }).withTex()`,
    ]);
    await runAll("dark.ipynb");
    const plot = page.locator(".sojourn-plot");
    await plot.locator(".legendtext-math").waitFor();
    /** Where the formula is, and how far the boundary lies from the diagonal of the axes. */
    const places = () =>
      plot.evaluate((node) => {
        const [whole, formula, area, line] = [
          ".main-svg",
          ".legendtext-math",
          ".nsewdrag",
          ".js-line",
        ].map((name) => node.querySelector(name).getBoundingClientRect());
        return [
          formula.x - whole.x,
          formula.y - whole.y,
          line.top - area.top,
          line.bottom - area.bottom,
        ].map((pixels) => Math.round(pixels) + 0);
      });
    const inLight = await places();
    expect(inLight.slice(2)).toEqual([0, 0]);

    const switchTo = async (theme, paper) => {
      await menu(page, "Settings", "Theme", theme);
      await expect
        .poll(() => plot.evaluate((node) => node._fullLayout.paper_bgcolor), { timeout: 30_000 })
        .toBe(paper);
      await page.locator("#jupyterlab-splash").waitFor({ state: "detached" });
    };
    await switchTo("JupyterLab Dark", "#111111");
    await expect.poll(places).toEqual(inLight);
    const tie = await plot.evaluate((node) => node.data[0].colorscale[1][1]);
    expect(Math.max(...tie.match(/\d+/g).map(Number))).toBeLessThan(80);
    await switchTo("JupyterLab Light", "#fffffe");

    await menu(page, "File", "New", "Notebook");
    await page.locator(".jp-Toolbar-kernelName", { hasText: "TypeScript" }).nth(1).waitFor();
    expect(await page.locator(".jp-Dialog").count()).toBe(0);
  });

  it("keeps hostile queue names as text in tables, figures and errors", async () => {
    writeNotebook(folder, "names.ipynb", [
      `${IMPORTS}\nconst base = paperModel("a");\nconst names = ["<img src=x onerror=alert(1)>", "=1+1", "$a^2$"];\nconst model = { ...base, queues: base.queues.map((queue, i) => ({ ...queue, name: names[i] })) };`,
      "solve(model)",
      'w.explore(model, { tab: "queues" })',
      "w.dropdown({ options: names, description: names[0] })",
    ]);
    await runAll("names.ipynb", 2000);
    await page.locator(".widget-dropdown").waitFor();
    await field(page, "Name of queue 2").fill("<img src=x onerror=alert(1)>");
    expect(await page.locator(".sojourn-explorer [role=alert]").innerText()).toContain(
      '"<img src=x onerror=alert(1)>", as is that of queue 1',
    );
    expect(await page.locator(".sojourn-report").innerText()).toMatch(
      /<img src=x onerror=alert\(1\)>[^]*=1\+1[^]*\$a\^2\$/,
    );
    expect(await page.locator(".xtick text").allTextContents()).toEqual([
      "<img src=x oner…",
      "=1+1",
      "$a^2$",
    ]);
    expect(
      await page.locator(".jp-OutputArea :is(img, .sojourn-report mjx-container)").count(),
    ).toBe(0);
  });
});
