import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { capacity, fewestServers, paperModel, solve, withLoad } from "sojourn/core";
import { describe, expect, inject, it } from "vitest";
import { scratchFolder, sojourn } from "../support/command";
import {
  answered,
  downloaded,
  expectLiveExplorer,
  expectSheetJsOnDemand,
  field,
  inWords,
  press,
  warehouseFile,
} from "../support/explorer";
import { useStandalone } from "../support/standalone";

describe.skipIf(inject("withoutJupyter"))("`sojourn explore`", () => {
  const folder = scratchFolder();
  const open = useStandalone();

  it("goes from a warehouse's order file to a recommendation, in view", async () => {
    const { path, model: fitted } = await warehouseFile(folder);
    const page = await open(path);
    await press(page, "Make the model");
    expect(await page.getByRole("alert").innerText()).toMatch(/“Working hours” is needed/);
    expect(await page.locator(".sojourn-card").count()).toBe(0);
    await field(page, "Working hours, such as 08:00-17:00").fill("08:00-17:00");
    await press(page, "Make the model");
    expect(await page.getByRole("button", { name: "Undo" }).isDisabled()).toBe(true);
    await field(page, "Load").fill("0.9");
    await field(page, "Promised time").fill("20");
    await page.getByRole("button", { name: "Apply: Move 20 products" }).waitFor();
    await answered(page);

    const [model, promise] = [withLoad(fitted, 0.9), { target: 1200, measure: { quantile: 0.95 } }];
    const staffing = fewestServers(model, promise);
    expect(await page.locator(".sojourn-verdict output").allInnerTexts()).toEqual([
      "Missed",
      "Missed",
      String(Math.floor(3600 * capacity(model, promise).arrivalRate)),
      String(staffing.servers),
    ]);
    expect(await page.locator(".sojourn-assumes").innerText()).toMatch(/has only dates/);
    const best = page.locator(".sojourn-suggestions tbody tr").first();
    expect(await best.innerText()).toMatch(
      new RegExp(`^Add a picker\\s+${inWords(staffing.value)}\\s.*Kept`),
    );
    await page.evaluate(() => scrollTo(0, 0));
    const { y, height } = await page.locator(".sojourn-suggestions").boundingBox();
    expect(y + height).toBeLessThan(768);

    const listed = await page.locator(".sojourn-moves tbody tr").allInnerTexts();
    const saved = (await downloaded(page, "Save the moves")).trim().split("\r\n");
    expect(saved.slice(1)).toEqual(listed.map((row) => row.replaceAll("\t", ",")));
    expect(listed).toHaveLength(20);

    await press(page, "Apply: Add a picker");
    await expect
      .poll(() => page.locator(".sojourn-verdict output").nth(1).innerText())
      .toBe("Kept");
    await press(page, "Replay", "tab");
    await answered(page);
    const steady = solve({ ...fitted, servers: 2 }).sojourn.mean;
    expect(await page.locator(".sojourn-panel table").first().innerText()).toContain(
      inWords(steady),
    );
  });

  it("opens a model file, keeps edits over a reload, and serves nothing without its secret", async () => {
    const page = await open("examples/table-1-c.json");
    const load = await expectLiveExplorer(page, paperModel("c"), 0.3);
    await page.reload();
    await press(page, "Restore it");
    await expect.poll(() => field(page, "Load").inputValue()).toBe(String(load));
    for (const other of ["/", "/orders"]) {
      expect((await fetch(new URL(other, page.url()))).status).toBe(404);
    }
  });

  it("fetches SheetJS for an xls file, and for no other", async () => {
    const page = await open("examples/table-1-a.json");
    expect(await page.locator("script#sojourn-sheetjs").count()).toBe(0);
    await expectSheetJsOnDemand(page);
  });

  it("refuses a file that is missing, and a model that is wrong", async () => {
    writeFileSync(join(folder, "bad.json"), JSON.stringify(paperModel("a")).replace("0.8", "1.8"));
    for (const [name, reason] of [
      ["none.csv", /does not exist/],
      ["bad.json", /load is 1.8/],
    ]) {
      expect(await sojourn(["explore", join(folder, name)])).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(reason),
      });
    }
  });
});
