// Editing in the page: names, Undo, messages, focus, and what is saved.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { solve } from "sojourn/core";
import { describe, expect, inject, it } from "vitest";
import { scratchFolder } from "../support/command";
import { answered, downloaded, field, press } from "../support/explorer";
import { FIVE_AISLES } from "../support/models";
import { useStandalone } from "../support/standalone";

describe.skipIf(inject("withoutJupyter"))("editing in the explorer", () => {
  const start = useStandalone();
  const folder = scratchFolder();
  async function open(model = FIVE_AISLES, viewport = { width: 700, height: 640 }) {
    writeFileSync(join(folder, "model.json"), JSON.stringify(model));
    const page = await start(join(folder, "model.json"), viewport);
    await answered(page);
    return page;
  }
  const inUse = (page) => page.locator(".sojourn-card[aria-pressed=true] output").innerText();
  const valueOf = (page, label) => expect.poll(() => field(page, label).inputValue());
  const focused = (page) =>
    expect.poll(() =>
      page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent),
    );
  const save = async (page, name) => (
    await page.getByText("Save", { exact: true }).click(),
    downloaded(page, name)
  );

  async function expectBeside(page, control, text) {
    const message = page.locator(".sojourn-messages");
    await expect.poll(() => message.innerText()).toMatch(text);
    await answered(page);
    const [box, at] = [await message.boundingBox(), await control.boundingBox()];
    expect(
      Math.min(Math.abs(box.y - at.y - at.height), Math.abs(at.y - box.y - box.height)),
    ).toBeLessThan(10);
    expect(box.y).toBeGreaterThan(0);
    expect(box.y + box.height).toBeLessThan(page.viewportSize().height);
  }

  it("keeps the route and the answer while aisles are renumbered through each other's names", async () => {
    const page = await open();
    for (const k of [1, 2, 3, 4, 5]) {
      await field(page, `Name of queue ${k}`).fill(`Aisle ${k + 1}`);
      if (k === 1) {
        await expectBeside(page, field(page, "Name of queue 1"), /as is that of queue 2/);
      }
    }
    await answered(page);
    expect(await inUse(page)).toBe("35.0615");
    const saved = JSON.parse(await save(page, "Model as JSON"));
    expect(saved.route.slice(1, 5)).toEqual([3, 4, 5, 6].map((k) => `Aisle ${k}`));
    expect(solve(saved).sojourn.mean).toBe(solve(FIVE_AISLES).sojourn.mean);
  });

  it("undoes one visit to a field at a time, by button and by key, and keeps the focus", async () => {
    const page = await open();
    const label = "Aisle 1 service mean";
    await field(page, label).fill("0.7");
    await field(page, label).blur();
    await field(page, label).fill("");
    await press(page, "Undo");
    await valueOf(page, label).toBe("0.7");
    await field(page, label).press("ArrowUp");
    await valueOf(page, label).toBe("0.71");
    for (const [key, value] of [
      ["Control+z", "0.7"],
      ["Control+y", "0.71"],
      ["Control+z", "0.7"],
    ]) {
      await page.keyboard.press(key);
      await valueOf(page, label).toBe(value);
      await focused(page).toBe(label);
    }
    await press(page, "Undo");
    await focused(page).toBe("Redo");
    await press(page, "Route", "tab");
    await press(page, "Move stop 2 later");
    await focused(page).toBe("Move stop 3 later");
    await page.getByText("Start from").click();
    await page.locator(".sojourn-caption strong").click();
    expect(await page.locator("details[open]").count()).toBe(0);
  });

  it("says what is wrong, and what else an edit changed, beside the control", async () => {
    const page = await open();
    await press(page, "Hold the rate");
    await field(page, "Aisle 1 service mean").fill("5");
    await expectBeside(page, field(page, "Aisle 1 service mean"), /makes the load 3\.5/);
    await valueOf(page, "Load").toBe("3.5");
    await press(page, "Undo");
    await press(page, "Add queue");
    await expectBeside(
      page,
      page.getByRole("button", { name: "Add queue" }),
      /average queue's weight/,
    );
    await press(page, "Undo");

    await press(page, "Route", "tab");
    await press(page, "Give stop 2 its own switch-over");
    const walk = field(page, "Stop 2 switch-over time");
    await walk.fill("-2");
    await expectBeside(page, walk, /^Stop 2 switch-over is -2/);
    expect(await walk.getAttribute("aria-invalid")).toBe("true");
    await walk.fill("2");
    await press(page, "Remove stop 1");
    await expectBeside(page, field(page, "Remove stop 1"), /Aisle 1/);
    expect(await page.locator("[aria-invalid=true]").count()).toBe(0);
    await press(page, "Undo");
    await press(page, "There and back");
    await expectBeside(
      page,
      page.getByRole("button", { name: "There and back" }),
      /moved the drop-off/,
    );
  });

  it("shows no numbers for an invalid draft that is restored", async () => {
    const page = await open();
    await field(page, "Aisle 1 service mean").fill("-1");
    await page.getByRole("alert").waitFor();
    await page.reload();
    await press(page, "Restore it");
    await page.getByRole("alert").getByText("is -1").waitFor();
    expect(await page.locator(".sojourn-card, .js-plotly-plot").count()).toBe(0);
  });

  it("saves the curves that are on screen, and a simulated model's intervals", async () => {
    const page = await open({ ...FIVE_AISLES, load: 0.3 });
    const linesIn = async () => (await save(page, "Figure as SVG")).split('class="js-line"').length;
    const all = await linesIn();
    await page.locator(".legendtoggle").first().click();
    await expect.poll(linesIn).toBeLessThan(all);

    await field(page, "Discipline").selectOption("k-limited");
    await press(page, "Distribution", "tab");
    await page.locator("[data-tab=distribution][aria-busy=false]").waitFor();
    expect(await field(page, "Function").innerText()).not.toContain("Density");
    expect(await page.getByText("Check by simulation").count()).toBe(0);
    expect(await page.locator(".sojourn-tables").innerText()).toContain(await inUse(page));
    expect(await save(page, "Numbers as CSV")).toMatch(/Mean low[^]*Curve,x,y,y low,y high/i);
  });

  it("does not take a letter for an order file, nor scroll sideways on a phone", async () => {
    const page = await open(FIVE_AISLES, { width: 375, height: 700 });
    for (const name of await page.getByRole("tab").allInnerTexts()) {
      await press(page, name, "tab");
      await answered(page);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBe(375);
    }
    const buffer = Buffer.from("Name,Role\nA,Picker\nB,Packer\n");
    await page
      .locator("input[data-role=orders]")
      .setInputFiles({ name: "staff.csv", mimeType: "", buffer });
    await press(page, "Make the model");
    expect(await page.getByRole("alert").innerText()).toMatch(
      /^“Queue” is not chosen.*not an order file/,
    );
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  });
});
