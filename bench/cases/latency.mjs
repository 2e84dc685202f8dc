import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { compare, parseModel, withLoad } from "sojourn/core";
import {
  menu,
  openNotebook,
  startBrowser,
  startLab,
  watchedPage,
} from "../../test/support/lab.mjs";
import { writeNotebook } from "../../test/support/notebook.mjs";
import { agree, duration, median, report } from "../measure.mjs";
import { warehouseModel } from "../models.mjs";
import { RELEASE, releasedClone } from "../release.mjs";

/** In the page: from each input event until the frame with the solver's new point has been painted. */
async function latencies(slider) {
  const plot = document.querySelector(".sojourn-explorer .js-plotly-plot");
  const times = [];
  for (let move = 0; move < 70; move++) {
    const load = (10 + ((7 * move) % 80)) / 100;
    const marker = plot.querySelector(".scatterlayer .trace:last-child .point");
    const drawn = new Promise((resolve) => {
      const observer = new MutationObserver(() => resolve(observer.disconnect()));
      observer.observe(marker, { attributeFilter: ["transform"] });
    });
    const start = performance.now();
    slider.value = load;
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await drawn;
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    times.push(performance.now() - start);
    if (plot.data.at(-1).x[0] !== load) throw new Error("The plot shows another load.");
    await new Promise((resolve) => setTimeout(resolve, 40));
  }
  return times.slice(10);
}

/**
 * In the page: drags to and fro for half a minute, with pauses in which answers and pictures come.
 * Gives the longest that the page went without a frame, which is how long a control could be blocked.
 */
async function longestBlock(slider) {
  let [longest, last, watching] = [0, performance.now(), true];
  const watch = () => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
    if (watching) requestAnimationFrame(watch);
  };
  requestAnimationFrame(watch);
  for (let move = 0; move <= 900; move++) {
    slider.value = (20 + Math.abs((move % 140) - 70)) / 100;
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await new Promise((resolve) => setTimeout(resolve, move % 60 === 59 ? 600 : 16));
  }
  watching = false;
  return longest;
}

const folder = mkdtempSync(join(tmpdir(), "sojourn-latency-"));
const release = releasedClone();
const labs = [
  await startLab(folder),
  await startLab(folder, join(release, "dist", "cli", "main.js"), join(release, ".sojourn")),
];
const browser = await startBrowser();

async function explorerOf(lab, name, model, options = {}) {
  const call = `explore(${model}, ${JSON.stringify(options)})`;
  writeNotebook(folder, name, [
    `import * as core from "sojourn/core"; import { explore } from "sojourn/widgets";\n${call}`,
  ]);
  const page = await watchedPage(browser, { viewport: { width: 1366, height: 768 } });
  await openNotebook(page, lab, name);
  await menu(page, "Run", "Run All Cells");
  await page.locator(".sojourn-explorer .js-line").first().waitFor();
  return page;
}

try {
  const pages = [];
  for (const [k, lab] of labs.entries()) {
    pages.push(await explorerOf(lab, `${k}.ipynb`, 'core.paperModel("a")'));
  }
  const times = [[], []];
  for (let round = 0; round < 6; round++) {
    for (const [k, page] of pages.entries()) {
      times[k].push(...(await page.getByLabel("Load slider").evaluate(latencies)));
      // Its picture is drawn now, and not in the other's turn.
      await page.waitForTimeout(1500);
    }
  }
  await Promise.all(pages.map((page) => page.close()));
  const [now, then] = times.map(median);
  report(`Slider to paint in JupyterLab, Model a, median, against ${RELEASE}`, now / then, {
    atMost: 1,
    detail: `${duration(now)} against ${duration(then)}`,
  });

  const { SOJOURN_BENCH_MODEL: path } = process.env;
  const model = path ? parseModel(readFileSync(path)) : warehouseModel();
  const page = await explorerOf(
    labs[0],
    "warehouse.ipynb",
    `core.parseModel(${JSON.stringify(JSON.stringify({ ...model, timeUnit: undefined }))})`,
    { measure: "p95" },
  );
  await page.waitForTimeout(2000);
  const slider = page.getByLabel("Load slider");
  const longest = await slider.evaluate(longestBlock);
  await page.locator(".sojourn-panel[aria-busy=false]").waitFor();
  const exact = compare(withLoad(model, Number(await slider.inputValue())), {
    measure: { quantile: 0.95 },
  });
  agree(
    Number(await page.locator(".sojourn-card output").first().innerText()),
    exact.results[0].value,
    1e-4,
  );
  report(
    "The longest block of the controls, dragging a warehouse's load by its 95th percentile",
    longest,
    {
      unit: " ms",
      atMost: 100,
      detail: "900 moves",
    },
  );
} finally {
  await Promise.all([browser.close(), ...labs.map((lab) => lab.stop())]);
  rmSync(folder, { recursive: true });
}
