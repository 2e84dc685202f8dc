// An engineer's whole job by mouse, in the page that `sojourn explore` serves.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readRoster } from "sojourn/core";
import { describe, expect, inject, it } from "vitest";
import { scratchFolder } from "../support/command";
import { answered, card, cards, downloaded, field, press } from "../support/explorer";
import { useStandalone } from "../support/standalone";

const ORDERS = "notebooks/data/generated-orders.csv";
const GUIDE = readFileSync("docs/guides/staffing.md", "utf8");
const inGuide = (pattern) => pattern.exec(GUIDE)[1];

/** Waits until the page has saved its work, reloads it, and takes the offer to restore that. */
async function reload(page) {
  await expect
    .poll(() => page.evaluate(async () => (await indexedDB.databases()).length))
    .toBeGreaterThan(0);
  await page.reload();
  await press(page, "Restore it");
}

describe.skipIf(inject("withoutJupyter"))("whole jobs in the explorer", () => {
  const open = useStandalone();
  const folder = scratchFolder();

  it("gives the staffing guide's numbers, before and after a reload", async () => {
    const page = await open(ORDERS);
    await field(page, "Fitted service family").selectOption("Gamma");
    await field(page, "Fitted service mean").fill("1");
    await field(page, "Fitted service shape").fill("4");
    await field(page, "Fitted switch-over time").fill("0.25");
    await field(page, "Times are in").selectOption("Minutes");
    await press(page, "Make the model");

    await press(page, "Pickers and units", "tab");
    await field(page, "Pickers").fill("3");
    await field(page, "Dispatch").selectOption("From one line");
    await field(page, "Most orders in a cart").fill("6");
    await press(page, "Observed", "tab");
    await card(page, 1).toContain(inGuide(/^A pick +1 min +(.*)$/m));
    await card(page, 0).toMatch(/\nFits\n/);
    await press(page, "Use the fitted times");

    await press(page, "Decide", "tab");
    await field(page, "Promised event").selectOption("delivered");
    await field(page, "Promised time").fill("25");
    await card(page, 0).toMatch(/^On the real days\nKept\n[^]*It takes 3 pickers all day/);
    await card(page, 3).toMatch(/^Fewest pickers, if steady\n2\n/);
    const decided = await cards(page);
    await reload(page);
    await card(page, 3).toBe(decided[3]);
    expect((await cards(page)).slice(0, 2)).toEqual(decided.slice(0, 2));

    await press(page, "Roster", "tab");
    await press(page, "Find the cheapest");
    await card(page, 1).toMatch(
      /70 hours a week\n1 on Mon-Fri 08:00-14:00\n2 on Mon-Fri 12:00-16:00/,
    );
    await press(page, "Use this roster");
    const kept = `This roster\nKept\n${inGuide(/^Delivered within 25 min +(.*)$/m)} within 25 min`;
    await card(page, 0).toContain(kept);
    await field(page, "Pickers of shift 2").fill("1");
    await card(page, 0).toMatch(/^This roster\nMissed/);
    await reload(page);
    await card(page, 0).toMatch(/^This roster\nMissed/);
    await field(page, "Pickers of shift 2").press("ArrowUp");
    await card(page, 0).toContain(kept);
    expect(await readRoster(await downloaded(page, "Save the roster"))).toMatchObject([
      { start: "08:00", pickers: 1 },
      { start: "12:00", pickers: 2 },
    ]);
  }, 300_000);

  it("says where an answer needs a file that was not kept, and remembers how to read it", async () => {
    const path = join(folder, "classes.csv");
    const rows = [..."11112"].map(
      (minute, k) => `${k},A,2026-03-02 09:0${minute},${k < 4 ? "standard" : "express"}`,
    );
    writeFileSync(path, ["Order,Aisle,Placed,Class", ...rows].join("\n"));
    const page = await open("examples/table-1-a.json");
    await page.addInitScript(() => delete globalThis.indexedDB);
    const choose = async () => {
      await press(page, "Read an order file", "tab");
      await page.locator("input[data-role=orders]").setInputFiles(path);
    };
    await choose();
    await field(page, "Working hours, such as 08:00-17:00").fill("08:00-16:00");
    await field(page, "Fitted service family").selectOption("Constant");
    await field(page, "Fitted service time").fill("300");
    await field(page, "Fitted switch-over time").fill("0");
    await press(page, "Make the model");
    await press(page, "Roster", "tab");
    await field(page, "Pickers of shift 1").fill("1");
    await field(page, "Kind of promise").selectOption("cutoff");
    await field(page, "Time promised for express").fill("10");
    await card(page, 0).toMatch(/Missed[^]*standard 100%, express 0%/);
    await press(page, "Policies", "tab");
    await page.getByLabel("Serve the classes by priority").check();
    await press(page, "Move class 2 earlier");
    await card(page, 0).toMatch(/Kept[^]*express 100%/);

    await reload(page);
    await page.locator(".sojourn-panel").getByText("This needs “classes.csv”").waitFor();
    await choose();
    await card(page, 0).toMatch(/Kept[^]*express 100%/);
    expect(await field(page, "Working hours, such as 08:00-17:00").inputValue()).toBe(
      "08:00-16:00",
    );
  });

  it("lists the moves that were applied, and saves those apart from further ones", async () => {
    const page = await open(ORDERS);
    await press(page, "Make the model");
    await field(page, "Most products to move").fill("4");
    await page.getByRole("button", { name: "Apply: Move 4 products" }).waitFor();
    await answered(page);
    const advised = await downloaded(page, "Save the moves");
    await press(page, "Apply: Move 4 products");
    await page.getByText("4 further products to move").waitFor();
    expect(await downloaded(page, "Save the applied moves")).toBe(advised);
    await press(page, "Undo");
    await page.getByText("4 moves applied").waitFor({ state: "detached" });
  });
});
