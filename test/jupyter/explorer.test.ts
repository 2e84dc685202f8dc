import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { exponential, paperModel, solve, withArrivalRate } from "sojourn/core";
import { afterAll, afterEach, beforeAll, describe, expect, inject, it } from "vitest";
import { scratchFolder } from "../support/command";
import { answered, field, inWords, press, warehouseFile } from "../support/explorer";
import { menu, openNotebook, startBrowser, startLab, trust, watchedPage } from "../support/lab.mjs";
import { writeNotebook } from "../support/notebook.mjs";

const IMPORTS =
  'import { paperModel, parseModel } from "sojourn/core"; import { explore } from "sojourn/widgets";';
/** Its percentiles take many seconds. */
const SLOW = {
  ...paperModel("a", 0.1),
  queues: [1, 2, 3].map(() => ({
    service: { type: "lognormal", mean: 1, secondMoment: 9 },
    switchover: 1,
  })),
};

describe.skipIf(inject("withoutJupyter"))("the explorer in JupyterLab", () => {
  const folder = scratchFolder();
  let lab, browser, page, warehouse;
  beforeAll(async () => {
    [lab, browser, warehouse] = await Promise.all([
      startLab(folder),
      startBrowser(),
      warehouseFile(folder),
    ]);
  });
  afterAll(() => Promise.all([lab.stop(), browser.close()]));
  afterEach(async () => {
    expect(page.faults).toEqual([]);
    await page.close();
    await endKernels();
  });

  async function endKernels() {
    const api = (path, method) =>
      fetch(`${lab.origin}/api/${path}`, {
        method,
        headers: { authorization: `token ${lab.token}` },
      });
    for (const { id } of await (await api("sessions")).json()) {
      await api(`sessions/${id}`, "DELETE");
    }
  }

  async function run(name) {
    page = await watchedPage(browser, { viewport: { width: 1366, height: 768 } });
    page.on(
      "pageerror",
      ({ message, stack }) => /sojourn/.test(stack) && page.faults.push(message),
    );
    await openNotebook(page, lab, name);
    await menu(page, "Run", "Run All Cells");
    await answered(page);
  }

  function explore(name, model) {
    writeNotebook(folder, name, [
      `${IMPORTS}\nconst explorer = explore(parseModel(${JSON.stringify(JSON.stringify(model))}));`,
    ]);
    return run(name);
  }

  const inUse = () => page.locator(".sojourn-card[aria-pressed=true] output").innerText();

  async function chooseOrders() {
    await press(page, "Read an order file", "tab");
    await page.locator("input[data-role=orders]").setInputFiles(warehouse.path);
    await field(page, "Working hours, such as 08:00-17:00").fill("08:00-17:00");
  }

  it("marks what is out of date, never shows another tab's chart, and can be stopped", async () => {
    await explore("stale.ipynb", SLOW);
    await press(page, "Queues", "tab");
    await answered(page);
    const means = await page.locator(".sojourn-card output").allInnerTexts();
    // Timers fire in order, so this one runs after the explorer's own, however slow the machine is.
    const shortlyAfter = await field(page, "Measure").evaluate(async (select) => {
      select.value = "p99";
      select.dispatchEvent(new Event("change", { bubbles: true }));
      [...document.querySelectorAll("[role=tab]")]
        .find((tab) => tab.textContent === "Disciplines")
        .click();
      await new Promise((resolve) => setTimeout(resolve, 95));
      const style = (selector) => getComputedStyle(document.querySelector(selector));
      return {
        caption: document.querySelector(".sojourn-caption span").textContent,
        cards: style(".sojourn-card").opacity,
        chart: style(".sojourn-figures").visibility,
      };
    });
    expect(shortlyAfter).toEqual({
      caption: "Mean batch sojourn time Out of date",
      cards: "0.4",
      chart: "hidden",
    });

    await page.getByText("99th percentile of T", { exact: true }).waitFor();
    await page.getByText(/^Drawing the curves/).waitFor();
    await press(page, "Cancel");
    await page.getByText("Stopped").waitFor();
    expect(await page.locator(".sojourn-figures").isVisible()).toBe(false);
    await press(page, "Go on");
    await page.getByText(/^Drawing the curves/).waitFor();
    await field(page, "Measure").selectOption("mean");
    await answered(page);
    expect(await page.locator(".sojourn-card output").allInnerTexts()).toEqual(means);
    expect(await page.locator(".sojourn-panel").getAttribute("data-tab")).toBe("compare");
    expect(await page.locator(".sojourn-stale, .sojourn-badge").count()).toBe(0);
  });

  it("loses no fit made during long work, asks for demand, and holds the fit's rate", async () => {
    const { model } = warehouse;
    await explore("fit.ipynb", SLOW);
    await chooseOrders();
    await field(page, "Measure").selectOption("p99");
    await press(page, "Edit queues (3)", "tab");
    await field(page, "Q1 service mean").fill("1.5");
    await press(page, "Read an order file", "tab");
    await press(page, "Make the model");
    await field(page, "Measure").selectOption("mean");
    await expect.poll(inUse).toBe(inWords(solve(model).sojourn.mean));
    expect(await page.locator(".sojourn-caption strong").innerText()).toBe("Mean completion time");

    await field(page, "Time column").selectOption("");
    await press(page, "Make the model");
    expect(await page.locator(".sojourn-orders [role=alert]").innerText()).toMatch(
      /“Orders an hour” is missing/,
    );
    await field(page, "Demand").fill("150");
    await press(page, "Make the model");
    const busy = withArrivalRate(model, 150 / 3600);
    await expect.poll(inUse).toBe(inWords(solve(busy).sojourn.mean));

    await press(page, `Edit queues (${model.queues.length})`, "tab");
    await field(page, "Every service mean").fill("5");
    const quicker = solve({
      ...busy,
      queues: busy.queues.map((queue) => ({ ...queue, service: exponential(5) })),
    });
    await expect.poll(inUse).toBe(inWords(quicker.sojourn.mean));
    expect(await page.locator(".sojourn-held").innerText()).toMatch(
      /^The demand is held at 150 orders an hour/,
    );
    expect(Number(await field(page, "Load").inputValue())).toBeCloseTo(quicker.load, 3);
    await field(page, "Load").fill("0.5");
    await expect
      .poll(() => page.locator(".sojourn-held").innerText())
      .toMatch(/^The demand is held at (?!150)/);
    await press(page, "Hold the load");
    await expect
      .poll(() => page.locator(".sojourn-held").innerText())
      .toMatch(/^The load is held at 0.5;/);
  });

  it("keeps an edited model in the notebook, and offers it to a new kernel", async () => {
    await explore("kept.ipynb", paperModel("a"));
    await press(page, "Keep scenario");
    await field(page, "Name of queue 1").fill("Dry");
    await field(page, "Load").fill("0.35");
    const kept = () =>
      JSON.parse(readFileSync(join(folder, "kept.ipynb"), "utf8")).cells[0].metadata.sojourn;
    await page.keyboard.press("Control+s");
    await expect.poll(kept).toMatchObject({ version: 1, kept: [{ draft: { load: 0.35 } }] });
    await page.close();
    await endKernels();

    await run("kept.ipynb");
    expect(await field(page, "Load").inputValue()).toBe("0.8");
    // An edit made before the offer is taken up does not cost it.
    await field(page, "Load").fill("0.6");
    await press(page, "Restore it");
    await expect.poll(() => field(page, "Name of queue 1").inputValue()).toBe("Dry");
    await expect
      .poll(async () => Number(await inUse()))
      .toBeCloseTo(solve(paperModel("a", 0.35)).sojourn.mean, 4);
    await page.locator(".sojourn-kept").waitFor();

    await menu(page, "Run", "Run All Cells");
    await press(page, "Discard it");
    await menu(page, "File", "Save Notebook");
    await expect.poll(kept).toBeUndefined();
  });

  it("opens the widget state that a released notebook saved, under our module's earlier name", async () => {
    const stateOf = (name, module, version, state) => ({
      ...{ model_name: `${name}Model`, model_module: module, model_module_version: version },
      state: {
        _view_name: `${name}View`,
        _view_module: module,
        _view_module_version: version,
        ...state,
      },
    });
    const state = {
      box: stateOf("VBox", "@jupyter-widgets/controls", "2.0.0", {
        children: ["IPY_MODEL_plot", "IPY_MODEL_snapshot"],
      }),
      plot: stateOf("Figure", "sojourn", "1.0.0", {
        data: [{ x: [1, 2], y: [3, 4] }],
        plot_layout: {},
      }),
      snapshot: stateOf("Snapshot", "sojourn", "1.0.0", { snapshot: { caption: "" } }),
    };
    const data = {
      "application/vnd.sojourn.live+json": { version: 1, caption: "" },
      "application/vnd.jupyter.widget-view+json": {
        model_id: "box",
        version_major: 2,
        version_minor: 0,
      },
      "text/plain": "A widget",
    };
    const path = writeNotebook(folder, "state.ipynb", [
      { source: "1", outputs: [{ output_type: "display_data", data, metadata: {} }] },
    ]);
    const notebook = JSON.parse(readFileSync(path, "utf8"));
    notebook.metadata.widgets = {
      "application/vnd.jupyter.widget-state+json": { version_major: 2, version_minor: 0, state },
    };
    writeFileSync(path, JSON.stringify(notebook));
    trust(path);
    page = await watchedPage(browser);
    await openNotebook(page, lab, "state.ipynb");
    await page.locator(".jupyter-widgets .js-plotly-plot").waitFor();
    expect(await page.locator(".jupyter-widgets-error-widget").count()).toBe(0);
  });

  it("offers the edited model that a released notebook holds in its output", async () => {
    const explorer = { model: paperModel("a", 0.25), tab: "queues", measure: "mean" };
    const data = {
      "application/vnd.sojourn.live+json": { version: 1, caption: "", explorer },
      "text/plain": "A widget",
    };
    const outputs = [{ output_type: "display_data", data, metadata: {} }];
    writeNotebook(folder, "old.ipynb", [
      { source: `${IMPORTS}\nexplore(paperModel("a"))`, outputs },
    ]);
    trust(join(folder, "old.ipynb"));
    await run("old.ipynb");
    await press(page, "Restore it");
    await expect.poll(() => field(page, "Load").inputValue()).toBe("0.25");
  });
});
