// An engineer's and a researcher's whole job with no pointer, in a narrow window and a wide one.
import { closedForm, paperModel, readRoster, solve } from "sojourn/core";
import { describe, expect, inject, it } from "vitest";
import { answered, card, downloaded, field, named } from "../support/explorer";
import { keyboardOf } from "../support/keyboard";
import { tracesOf } from "../support/lab.mjs";
import { useStandalone } from "../support/standalone";

describe.skipIf(inject("withoutJupyter")).each([700, 1366])("by keyboard, at %i px", (width) => {
  const open = useStandalone();

  it("takes an engineer from an order file to a saved roster", async () => {
    const page = await open("notebooks/data/generated-orders.csv", { width, height: 800 });
    const { keys, press, openTab, fill, choose } = keyboardOf(page);
    await choose("Fitted service family", "Gamma");
    await fill("Fitted service mean", "1");
    await fill("Fitted service shape", "4");
    await fill("Fitted switch-over time", "0.25");
    await choose("Times are in", "Minutes");
    await press("Make the model");
    await openTab("Pickers and units");
    await fill("Pickers", "3");
    await choose("Dispatch", "From one line");
    await fill("Most orders in a cart", "6");
    await openTab("Observed");
    await card(page, 0).toMatch(/\nFits\n/);
    await press("Use the fitted times");
    await openTab("Decide");
    await choose("Promised event", "delivered");
    await fill("Promised time", "25");
    await card(page, 0).toMatch(/^On the real days\nKept\n[^]*It takes 3 pickers all day/);
    await openTab("Roster");
    await press("Find the cheapest");
    await card(page, 1).toMatch(/70 hours a week/);
    await press("Use this roster");
    await card(page, 0).toMatch(/^This roster\nKept/);
    await fill("Pickers of shift 2", "1");
    await card(page, 0).toMatch(/^This roster\nMissed/);
    await keys("Control+z");
    await card(page, 0).toMatch(/^This roster\nKept/);
    expect(await readRoster(await downloaded(page, "Save the roster", press))).toMatchObject([
      { start: "08:00", pickers: 1 },
      { start: "12:00", pickers: 2 },
    ]);
  }, 300_000);

  it("gives a researcher formulas, asymptotes, far tails and priorities", async () => {
    const page = await open("examples/table-1-b.json", { width, height: 800 });
    await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    const { keys, reach, press } = keyboardOf(page);
    const traces = async () => (await tracesOf(page.locator(".js-plotly-plot").first())) ?? [];
    const model = paperModel("b");
    await answered(page);
    await expect.poll(async () => (await traces()).length).toBeGreaterThan(3);
    const curves = (await traces()).length;
    await reach(named(page, "Asymptotes", "checkbox"));
    await keys("Space");
    await expect.poll(async () => (await traces()).length).toBe(curves + 6);

    await keys("Shift+Tab", "Shift+Tab", "End", "ArrowLeft");
    await page.locator(".sojourn-formula math").first().waitFor();
    await press("Copy as LaTeX");
    await expect
      .poll(() => page.evaluate(() => navigator.clipboard.readText()))
      .toBe(closedForm(model).toLatex());

    await reach(named(page, "Formula", "tab"));
    await keys("Home", "ArrowRight", "ArrowRight");
    await field(page, "Function").waitFor();
    await keys("Tab", "ArrowDown");
    await page.getByLabel("Far tail").waitFor();
    await keys("Tab", "Space");
    await expect.poll(async () => (await traces())[0].y.at(-1)).toBeLessThan(2e-12);
    const [{ x, y }] = await traces();
    expect(y.at(-1) / solve(model).sojourn.tail(x.at(-1))).toBeCloseTo(1, 3);

    await reach(named(page, "Edit queues (3)", "tab"));
    await keys("ArrowRight", "ArrowRight", "ArrowRight");
    await press("Add an express class");
    await press("Move class 1 later");
    await answered(page);
    await reach(page.getByText("Save", { exact: true }));
    await keys("Enter");
    const saved = JSON.parse(await downloaded(page, "Model as JSON", press));
    expect(saved.priorities).toEqual(["standard", "express"]);
  });
});
