import { utils, write } from "@e965/xlsx";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compare, exponential, fitOrders, withLoad } from "sojourn/core";
import { expect } from "vitest";
import { drag, tracesOf } from "./lab.mjs";

export const field = (page, label) =>
  page.locator(".sojourn-explorer").getByLabel(label, { exact: true });

export const markedPoint = async (scope) =>
  (await tracesOf(scope.locator(".js-plotly-plot").first()))?.find(
    ({ name }) => name === "Present point",
  );

/** Drags the explorer's load slider, and finds the solver's means for that load in the plot. */
export async function expectLiveExplorer(page, model, share) {
  await drag(page, field(page, "Load slider"), share);
  const load = Number(await field(page, "Load slider").inputValue());
  expect(Math.abs(load - share)).toBeLessThan(0.05);
  const means = compare(withLoad(model, load)).results.map(({ value }) => expect.closeTo(value, 9));
  await expect
    .poll(() => markedPoint(page.locator(".sojourn-explorer")))
    .toMatchObject({ x: means.map(() => load), y: means });
  return load;
}

export const named = (page, name, role = "button") =>
  page.locator(".sojourn-explorer").getByRole(role, { name, exact: true });

export const press = (page, name, role) => named(page, name, role).click();

export const answered = (page) =>
  page.locator(".sojourn-panel[aria-busy=false]").waitFor({ timeout: 150_000 });

/** The texts of the verdicts on screen. */
export const cards = (page) => page.locator(".sojourn-verdict").allInnerTexts();

/** An expectation that waits for the text of the k-th verdict. */
export const card = (page, k) =>
  expect.poll(async () => (await cards(page))[k], { timeout: 90_000 });

/** The file that pressing a button hands over, as text. */
export async function downloaded(page, name, activate = (label) => press(page, label)) {
  const [download] = await Promise.all([page.waitForEvent("download"), activate(name)]);
  return readFileSync(await download.path(), "utf8");
}

/**
 * A warehouse's order lines with dates and no times of day, and their model over a nine-hour day.
 * They are generated, unless SOJOURN_ORDERS names the samirsaci/picking-route sample, which has these columns.
 */
export async function warehouseFile(folder) {
  const path = process.env.SOJOURN_ORDERS ?? join(folder, "warehouse.csv");
  if (!process.env.SOJOURN_ORDERS) {
    const lines = readFileSync("notebooks/data/generated-orders.csv", "utf8")
      .replace(/,[^,\n]*$/gm, "")
      .replace(/[ T]\d\d:\d\d(:\d\d)?/g, "");
    writeFileSync(path, lines.replace(/.*\n.*/, "OrderNumber,DATE,SKU,Alley_Number,PCS"));
  }
  const options = {
    order: "OrderNumber",
    queue: "Alley_Number",
    time: "DATE",
    hours: "08:00-17:00",
  };
  const fit = await fitOrders(readFileSync(path), {
    ...options,
    service: exponential(10),
    switchover: 20,
  });
  return { path, model: fit.model };
}

/** A time of up to an hour, as the explorer words it. */
export function inWords(seconds) {
  const [minutes, rest] = [Math.floor(Math.round(seconds) / 60), Math.round(seconds) % 60];
  return `${minutes} min${rest ? ` ${rest} s` : ""}`;
}

/** Has a page's explorer read a CSV file and then an xls file. Only the second may load SheetJS. */
export async function expectSheetJsOnDemand(page) {
  const book = utils.book_new(
    utils.aoa_to_sheet([
      ["Order", "Aisle"],
      [1, "A"],
      [1, "B"],
      [2, "A"],
    ]),
  );
  await press(page, "Read an order file", "tab");
  for (const bookType of ["csv", "xls"]) {
    const file = {
      name: `orders.${bookType}`,
      mimeType: "",
      buffer: write(book, { bookType, type: "buffer" }),
    };
    await page.locator("input[data-role=orders]").setInputFiles(file);
    await page.locator(".sojourn-orders").getByText(file.name, { exact: true }).waitFor();
    expect(await field(page, "Queue column").inputValue()).toBe("Aisle");
    const loaded = await Promise.all(
      page.workers().map((worker) => worker.evaluate("Boolean(self.sheetJs)")),
    );
    expect(loaded.includes(true), bookType).toBe(bookType === "xls");
  }
}
