// The built site, copied out of the clone and served under a sub-path.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";
import { paperModel, solve } from "sojourn/core";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, inject, it } from "vitest";
import { scratchFolder } from "../support/command";
import {
  answered,
  expectLiveExplorer,
  expectSheetJsOnDemand,
  field,
  press,
} from "../support/explorer";
import { drag, menu, startBrowser, watchedPage } from "../support/lab.mjs";
import { inNotebook, kernelReady, runAll, runCell, serveSite, textOf } from "../support/site.mjs";

const IMPORTS =
  'import * as s from "sojourn/core"; import * as w from "sojourn/widgets"; import * as fs from "node:fs";';

describe.skipIf(inject("withoutJupyter"))("the site", () => {
  const folder = join(scratchFolder(), "site");
  let site, browser, page;
  beforeAll(async () => {
    cpSync("out/site", folder, { recursive: true });
    [site, browser] = await Promise.all([serveSite(folder), startBrowser()]);
  });
  afterAll(() => (site.stop(), browser.close()));
  beforeEach(async () => {
    page = await watchedPage(browser);
    page.on(
      "pageerror",
      ({ message, stack }) => /sojourn|kernel\.js/.test(stack) && page.faults.push(message),
    );
    await page.goto(site.url);
  });
  afterEach(async () => {
    // JupyterLite tries the addresses of a Jupyter server's API, and does without.
    const missing = site.missing.splice(0).filter((path) => !path.includes("/notebooks/api/"));
    expect([page.faults, missing]).toEqual([[], []]);
    await page.close();
  });

  const run = async (source) => textOf(await runCell(page, source));
  async function openTour() {
    await page.getByText("Take the tour").click();
    await kernelReady(page);
    await menu(page, "Edit", "Clear Outputs of All Cells");
    expect(await run(IMPORTS)).toBe("");
  }

  // The saved headlines are Node's, as another test checks.
  it.for(["02-figure-4", "03-figure-5", "06-case-study", "09-formulas-and-limits"])(
    "runs %s to Node's headlines",
    async (name) => {
      await page.locator(`li a[href$="${name}.ipynb"]`).click();
      const cells = await runAll(page);
      const code = cells.filter(({ cell_type: type }) => type === "code");
      expect(code.flatMap(({ outputs }) => outputs).filter(({ ename }) => ename)).toEqual([]);
      expect(code.map(({ execution_count: count }) => count)).toEqual(code.map((_, k) => k + 1));
      const headlines = (all) =>
        all
          .filter(({ metadata }) => metadata.tags?.includes("headline"))
          .map(({ outputs }) =>
            textOf(outputs.filter(({ metadata }) => !metadata?.["sojourn-progress"])),
          );
      const saved = headlines(JSON.parse(readFileSync(`notebooks/${name}.ipynb`, "utf8")).cells);
      expect(saved.length).toBeGreaterThan(0);
      expect(headlines(cells)).toEqual(saved);
    },
  );

  it("has type errors, tracebacks, completion and help, and says what needs Node", async () => {
    await openTour();
    expect(await run('s.solve(s.paperModel("d"))')).toMatch(/Line 1: Argument of type '"d"'/);
    expect(await run('const f = () => {\n  s.solve(s.paperModel("a", 2));\n};\nf()')).toMatch(
      /load is 2[^]*line 2.*in f[^]*line 4/,
    );
    expect(
      await run(
        "console.log({ a: [1] }); await new Promise((r) => setTimeout(r, 50)); new Map([[1, 2]])",
      ),
    ).toBe("{ a: [ 1 ] }\n\nMap(1) { 1 => 2 }");
    const [{ matches }, { data }] = await inNotebook(page, async ({ sessionContext }) => {
      const { kernel } = sessionContext.session;
      const replies = [
        await kernel.requestComplete({ code: "s.pap", cursor_pos: 5 }),
        await kernel.requestInspect({ code: "s.solve(", cursor_pos: 8, detail_level: 0 }),
      ];
      return replies.map(({ content }) => content);
    });
    expect([matches, data["text/plain"]]).toEqual([
      ["paperModel"],
      expect.stringContaining("Solves a model exactly"),
    ]);
    for (const source of [
      'import { execSync } from "node:child_process"; execSync("ls")',
      'import { createPool } from "sojourn/parallel"; createPool()',
      'import { rm } from "node:fs/promises"; await rm("a")',
      "process.env.HOME",
      'prompt("Load?")',
      'await w.plotRing(s.paperModel("a")).save("ring.pdf")',
    ]) {
      expect(await run(source), source).toMatch(/needs Node, and this kernel runs in your browser/);
    }
  });

  it("has live widgets, reads an uploaded file and a module, and saves figures and files", async () => {
    await openTour();
    await run("w.interact({ n: [1, 9] }, ({ n }) => `${n} squared is ${n * n}`)");
    await drag(page, page.locator(".noUi-base"), 1);
    await page.getByText("9 squared is 81").waitFor();
    await run('w.explore(s.paperModel("a"))');
    await expectLiveExplorer(page, paperModel("a"), 0.4);

    const read =
      '(await s.fitOrders(fs.readFileSync("day.csv"), { order: "Order", queue: "Aisle", service: 1, switchover: 1, load: 0.5 })).model.queues.map((q) => q.name).join()';
    expect(await run(read)).toMatch(/There is no file "day.csv". Upload it/);
    const [chooser] = await Promise.all([
      page.waitForEvent("filechooser"),
      page.getByTitle("Upload Files").first().click(),
    ]);
    await chooser.setFiles([
      {
        name: "day.csv",
        mimeType: "text/csv",
        buffer: Buffer.from("Order,Aisle\n1,Kühl\n2,Dry\n"),
      },
      {
        name: "helper.ts",
        mimeType: "text/plain",
        buffer: Buffer.from("export const twice = (x: number) => 2 * x;"),
      },
    ]);
    for (const name of ["day.csv", "helper.ts"]) {
      await page.locator(".jp-DirListing-item", { hasText: name }).waitFor();
    }
    await page.locator(".jp-Notebook").click({ position: { x: 5, y: 5 } });
    expect((await run(read)).split(",").sort()).toEqual(["Dry", "Kühl"]);
    expect(await run('import { twice } from "./helper"; twice(4)')).toBe("8");

    const [download] = await Promise.all([
      page.waitForEvent("download"),
      run(
        'await w.plotSweep(s.sweep(s.paperModel("b")), { title: "Load $\\\\rho$" }).withTex().save("out/sweep.svg")',
      ),
    ]);
    expect(download.suggestedFilename()).toBe("sweep.svg");
    expect(readFileSync(await download.path(), "utf8")).toMatch(/^<svg[^]*gtitle-math/);
    await run('fs.writeFileSync("tables/means.csv", w.toCSV(s.compare(s.paperModel("a"))))');
    await page.locator(".jp-DirListing-item", { hasText: "tables" }).waitFor();
  });

  it("stops a wait at once, and an endless loop by a restart that says so", async () => {
    await openTour();
    const interrupted = async (source) => {
      const outputs = run(`console.log("begun ${source.length}"); ${source}`);
      await page.locator(".jp-OutputArea-output", { hasText: `begun ${source.length}` }).waitFor();
      await menu(page, "Kernel", "Interrupt Kernel");
      return outputs;
    };
    expect(await interrupted("await new Promise(() => {})")).toMatch(/Stopped by an interrupt/);
    expect(await run("typeof s.solve")).toBe("function");
    expect(await interrupted("for (;;);")).toMatch(
      /only by restarting the kernel, so its variables/,
    );
    expect(await run("s")).toMatch(/Cannot find name 's'/);
    expect(await run(`${IMPORTS} s.solve(s.paperModel("b", 0.6)).load`)).toBe("0.6");
  });

  it("makes a link that carries a model and its view", async () => {
    await page.getByText("Open the explorer").click();
    await field(page, "Load").fill("0.35");
    await field(page, "Name of queue 1").fill("Kühl");
    await press(page, "Queues", "tab");
    await page.getByText("Save", { exact: true }).click();
    await press(page, "Link to this view");
    const link = await field(page, "Link to this view").inputValue();
    await page.close();
    page = await watchedPage(browser);
    await page.goto(link);
    await answered(page);
    expect(await page.locator("[data-tab=queues]").innerText()).toContain("Kühl");
    expect(Number(await page.locator(".sojourn-card output").first().innerText())).toBeCloseTo(
      solve(paperModel("a", 0.35)).sojourn.mean,
      4,
    );
    await expectSheetJsOnDemand(page);
    await page.goto(link.slice(0, -40));
    await page.getByText("damaged or cut short").waitFor();
  });

  it("takes only data from a link", async () => {
    const open = (view) =>
      page.goto(
        `${site.url}explorer/#model=${deflateRawSync(JSON.stringify(view)).toString("base64url")}`,
      );
    const name = "<img src=x onerror=alert(1)>";
    await open({ model: { ...paperModel("a"), name }, orders: { name: "x", url: "not-there" } });
    await answered(page);
    expect(await page.locator(".sojourn-toolbar strong").innerText()).toBe(name);
    await open({ model: { ...paperModel("a"), load: name } });
    await page.getByRole("alert").getByText(`cannot be shown. load is "${name}"`).waitFor();
  });
});
