import { readFileSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { exponential, fitOrders, paperModel, parseModel, solve } from "sojourn/core";
import { explore } from "sojourn/widgets";
import { afterAll, afterEach, beforeAll, describe, expect, inject, it } from "vitest";
import { scratchFolder, sojourn } from "../support/command";
import { writeNotebook } from "../support/notebook.mjs";
import { expectLiveExplorer, expectSheetJsOnDemand, field } from "../support/explorer";
import { bytesOf, FAULTY_FILES, pathOf } from "../support/faulty-files";
import { startBrowser, watchedPage } from "../support/lab.mjs";

describe.skipIf(inject("withoutJupyter"))("an exported page, offline", () => {
  const folder = scratchFolder();
  let browser, page;
  beforeAll(async () => (browser = await startBrowser()));
  afterAll(() => browser.close());
  afterEach(async () => {
    expect(page.faults).toEqual([]);
    await page.close();
  });

  async function open(name) {
    page = await watchedPage(browser, { offline: true });
    page.on("pageerror", (error) => page.faults.push(error.message));
    await page.goto(pathToFileURL(join(folder, name)).href);
    await page.locator(".js-plotly-plot").first().waitFor();
  }

  function openExplorer(model) {
    writeFileSync(join(folder, "explorer.html"), explore(model, { show: false }).toHTML());
    return open("explorer.html");
  }

  const press = (name, role = "button") => page.getByRole(role, { name }).click();

  async function saved(format) {
    await page.locator("summary", { hasText: "Save" }).click();
    const [download] = await Promise.all([page.waitForEvent("download"), press(format)]);
    return readFileSync(await download.path());
  }
  const savedModel = async () => parseModel(await saved("Model as JSON"));

  it("keeps a notebook's explorer live, and its notebook gets Plotly's picture", async () => {
    const path = writeNotebook(folder, "live.ipynb", [
      'import { paperModel } from "sojourn/core"; import { explore } from "sojourn/widgets";\nexplore(paperModel("c"))',
    ]);
    expect((await sojourn(["run", path, "--out", folder])).code).toBe(0);
    expect(JSON.parse(readFileSync(path, "utf8")).cells[0].outputs[0].data["image/png"]).toMatch(
      /^iVBOR.{10000}/,
    );
    await open("live.html");
    await expectLiveExplorer(page, paperModel("c"), 0.35);
  });

  it("runs the vector kernel in its worker", async () => {
    const model = paperModel("a");
    await openExplorer(model);
    await page.locator(".sojourn-panel[aria-busy=false]").waitFor();
    const worker = page.workers().at(-1);
    await worker.evaluate(() => {
      const { Instance } = WebAssembly;
      WebAssembly.Instance = function (...parts) {
        return (globalThis.made = new Instance(...parts));
      };
    });
    await field(page, "Measure").selectOption({ label: "95th percentile" });
    await page
      .getByText(solve(model).sojourn.quantile(0.95).toFixed(6).slice(0, 5))
      .first()
      .waitFor();
    expect(await worker.evaluate(() => typeof globalThis.made.exports.stepBack)).toBe("function");
  });

  it("keeps a route, travel times and spread batches in step with edits to the queues", async () => {
    const model = parseModel(readFileSync("examples/elevator.json"));
    await openExplorer(model);
    await expectLiveExplorer(page, model, 0.5);
    // On its way to "AB", the name is another queue's.
    for (const name of ["A", "AB"]) await field(page, "Name of queue 2").fill(name);
    await press("Remove C");
    await press("Add queue");
    expect(await savedModel()).toMatchObject({
      route: ["A", "AB", "D", { queue: "AB", dropOff: true }, "Q4"],
      travel: { length: 4, 0: [0, 8, 24, 36] },
      batches: [{ spread: [2, 4, 1, 2.33333] }],
    });
  });

  it("edits a route, its gates, drop-offs and travel times, spread batches, carts and servers", async () => {
    await openExplorer(paperModel("a", 0.4));
    await press("Route", "tab");
    await press("There and back");
    await field(page, "Gate of stop 3").selectOption("lead");
    await field(page, "Lead of stop 3").fill("2");
    await field(page, "Drop-off after stop 2").check();
    await field(page, "Drop-off after stop 4").check();
    await press("Add stop");
    await field(page, "Queue of stop 5").selectOption("Q3");
    await press("Move stop 5 earlier");
    await page.getByLabel("Times between any two queues").check();
    await field(page, "Travel from Q3 to Q1").fill("0.7");
    await press("Give stop 1 its own switch-over");
    await field(page, "Stop 1 switch-over time").fill("0.3");
    expect(await page.locator(".sojourn-route").getAttribute("aria-label")).toBe(
      "The route: Q1, Q2, Q3, Q3, Q2",
    );
    expect(await page.locator(".sojourn-route rect").count()).toBe(2);
    await press(/Edit batches/, "tab");
    await press("Add spread batch");
    await field(page, "Size of batch 3").fill("2.5");
    await field(page, "Q2 in batch 3").fill("4");
    await field(page, "Time judged").selectOption("delivery");
    const exact = await savedModel();
    expect(exact).toMatchObject({
      route: [
        { queue: "Q1", switchover: 0.3 },
        { queue: "Q2", dropOff: true },
        { queue: "Q3", lead: 2 },
        "Q3",
        { queue: "Q2", dropOff: true },
      ],
      travel: [
        [0, 0.1, 0.2],
        [0.1, 0, 0.1],
        [0.7, 0.1, 0],
      ],
      batches: [{}, {}, { size: { type: "geometric", mean: 2.5 }, spread: [1, 4, 1] }],
    });
    const inUse = page.locator(".sojourn-card[aria-pressed=true] output");
    await expect
      .poll(async () => Number(await inUse.innerText()))
      .toBe(Number(solve(exact).delivery.mean.toPrecision(6)));

    await press("Servers and units", "tab");
    await field(page, "Servers").fill("2");
    await field(page, "Dispatch").selectOption("least-work");
    await field(page, "Most batches in a cart").fill("6");
    await field(page, "Time unit").selectOption("minute");
    await expect.poll(() => inUse.innerText()).toMatch(/^\d+ min.* ± /);
    expect(await savedModel()).toMatchObject({
      servers: 2,
      dispatch: "least-work",
      cart: 6,
      timeUnit: "minute",
    });
  });

  it("edits everything, and saves what was edited", async () => {
    await openExplorer(paperModel("a"));
    await press("Add queue");
    await press("Remove Q2");
    await field(page, "Name of queue 1").fill("Dry");
    await field(page, "Dry service family").selectOption("exponential");
    await field(page, "Dry service mean").fill("1/2");
    await field(page, "Q4 discipline").selectOption("locally-gated");
    await field(page, "Arrival rate").fill("0.2");
    await press(/Edit batches/, "tab");
    await field(page, "Q4 in batch 1").fill("2");
    await field(page, "Probability of batch 1").fill("0.5");
    expect(await page.getByRole("alert").innerText()).toMatch(/sum to 1.3125/);
    await press("Rescale to sum 1");

    const model = await savedModel();
    expect(model).toMatchObject({
      arrivalRate: 0.2,
      queues: [
        { name: "Dry", service: exponential(0.5) },
        { name: "Q3" },
        { name: "Q4", discipline: "locally-gated" },
      ],
      batches: [
        { counts: [1, 0, 2], probability: expect.closeTo(0.5 / 1.3125, 12) },
        { counts: [3, 1, 0] },
        { counts: [0, 0, 1] },
      ],
    });
    expect(Number(await page.locator(".sojourn-card[aria-pressed=true] output").innerText())).toBe(
      Number(solve(model).sojourn.mean.toPrecision(6)),
    );
    await page.locator(".sojourn-panel[aria-busy=false]").waitFor();
    expect(String(await saved("Numbers as CSV"))).toContain(`Mixed,${solve(model).sojourn.mean}`);
    expect(String(await saved("Figure as SVG"))).toMatch(/^<svg[^]*Locally gated/);
    expect((await saved("Figure as PNG")).subarray(1, 4).toString()).toBe("PNG");
  });

  it("loads the point clicked on the map, and undoes it", async () => {
    await openExplorer(paperModel("b"));
    await press("Figure 4 map", "tab");
    await page.locator("[data-tab=map] .nsewdrag").click({ force: true, delay: 50 });
    await page.locator(".sojourn-toolbar strong", { hasText: "Pairs" }).waitFor();
    expect(await savedModel()).toMatchObject({
      load: 0.5,
      queues: [{ switchover: { mean: expect.closeTo(0.61, 1) } }, {}],
    });
    await press("Undo");
    expect(await savedModel()).toEqual(paperModel("b"));
  });

  it("works by keyboard", async () => {
    await openExplorer(paperModel("b", 0.59));
    await field(page, "Load slider").press("ArrowRight");
    await expect
      .poll(() => page.locator(".sojourn-card output").allInnerTexts())
      .toEqual(["6", "7.5", "10"]);
    await page.getByRole("tab", { name: "Disciplines" }).press("ArrowRight");
    await page.locator("[data-tab=queues] table").waitFor();
    await field(page, "Q1 service second moment").press("ArrowUp");
    expect((await savedModel()).queues[0].service.secondMoment).toBe(2.1);
  });

  it("makes a model from a picked order file, and keeps a hostile name as text", async () => {
    const name = "</script><img src=x onerror=alert(1)>";
    await openExplorer({ ...paperModel("a"), name });
    expect([await page.title(), await page.locator(".sojourn-toolbar strong").innerText()]).toEqual(
      [name, name],
    );
    await press("Read an order file", "tab");
    await page
      .locator("input[data-role=orders]")
      .setInputFiles("notebooks/data/generated-orders.csv");
    await field(page, "Quantity column").selectOption("Quantity");
    await press("Make the model");
    await page.getByText("6 lines with a negative quantity").waitFor();
    expect((await savedModel()).batches).toHaveLength(254);
  });

  it("loads SheetJS for an xls file, and for no other", async () => {
    await openExplorer(paperModel("a"));
    await expectSheetJsOnDemand(page);
  });

  // The library's tests read every faulty file. Here one is enough for each field of the form.
  it("reads faulty order files as the library does, with every field of the form", async () => {
    const COLUMNS = { order: "Order column", queue: "Queue column", product: "Product column" };
    const LABELS = {
      ...{ keep: "Real names", dateOrder: "Dates", timeScale: "Times count", zone: "Time zone" },
      ...{ queuePart: "Parts of the queue's code", queueChars: "Characters of the queue's code" },
      ...{ hours: "Working hours, such as 08:00-17:00", locationsProduct: "Their product column" },
    };
    await openExplorer(paperModel("a"));
    const used = new Set();
    for (const { name, options, locations, right } of FAULTY_FILES) {
      const fields = [
        ...Object.entries(options).map(([key, value]) => key + /,/.test(value)),
        extname(name),
        `${Boolean(locations)} ${Boolean(right.asks)}`,
      ];
      if (options.order === "#1" || fields.every((one) => used.has(one))) continue;
      fields.forEach((one) => used.add(one));
      await page.reload();
      await press("Read an order file", "tab");
      const form = page.locator(".sojourn-orders");
      for (const [role, file] of Object.entries({
        orders: name,
        ...(locations && { locations }),
      })) {
        await page.locator(`input[data-role=${role}]`).setInputFiles(pathOf(file));
        await form.getByText(file, { exact: true }).waitFor();
      }
      await form.getByText("More ways to read it").click();
      if (options.baskets) await form.getByLabel("One basket a row").check();
      if (!options.time) {
        await field(page, "Time column").selectOption("");
        await field(page, "Demand").fill("36");
      }
      for (const [k, column] of [options.time ?? []].flat().entries()) {
        await field(page, k ? "Time of day column" : "Time column").selectOption(column);
      }
      for (const [option, value] of Object.entries(options)) {
        if (option === "order" && value.includes(",")) await field(page, "Order key").fill(value);
        else if (option in COLUMNS && !(option === "queue" && locations)) {
          await field(page, COLUMNS[option]).selectOption(value);
        } else if (["dateOrder", "timeScale"].includes(option)) {
          await field(page, LABELS[option]).selectOption(value);
        } else if (option in LABELS) await field(page, LABELS[option]).fill(value);
      }
      await press("Make the model");
      await form.locator("table, [role=alert]").first().waitFor();
      const text = await form.innerText();
      expect(text, name).not.toMatch(/the option/);
      if (right.asks) expect(await form.getByRole("alert").innerText(), name).toMatch(/line 2 has/);
      else {
        const { model } = await fitOrders(bytesOf(name), {
          ...options,
          locations: locations && bytesOf(locations),
        });
        const { batches, arrivalRate } = await savedModel();
        expect([batches, arrivalRate], name).toEqual([
          model.batches,
          options.time ? model.arrivalRate : 0.01,
        ]);
      }
    }
  });
});
