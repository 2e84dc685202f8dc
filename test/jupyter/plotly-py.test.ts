import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, inject, it } from "vitest";
import { scratchFolder } from "../support/command";
import { menu, openNotebook, startBrowser, startLab, trust, watchedPage } from "../support/lab.mjs";
import { writeNotebook } from "../support/notebook.mjs";

const PLOTLY = "application/vnd.plotly.v1+json";
const SANKEY = {
  data: [
    { type: "sankey", node: { label: ["a", "b"] }, link: { source: [0], target: [1], value: [1] } },
  ],
  layout: { height: 200 },
};

describe.skipIf(inject("withoutJupyter"))("JupyterLab with plotly.py", () => {
  const folder = scratchFolder();
  let lab, browser;
  beforeAll(async () => ([lab, browser] = await Promise.all([startLab(folder), startBrowser()])));
  afterAll(() => Promise.all([lab.stop(), browser.close()]));

  /** A page that loads only these of the two extensions, and in this order. */
  async function pageWith(names) {
    const page = await watchedPage(browser, { viewport: { width: 1366, height: 8000 } });
    await page.addInitScript((words) => {
      const reorder = () => {
        const node = document.getElementById("jupyter-config-data");
        const config = JSON.parse(node.textContent);
        const all = config.federated_extensions;
        config.federated_extensions = [
          ...all.filter(({ name }) => !/plotly|sojourn/.test(name)),
          ...words.map((word) => all.find(({ name }) => name.includes(word))),
        ];
        node.textContent = JSON.stringify(config);
      };
      // This comes before Jupyter's own scripts, which are deferred.
      document.addEventListener("readystatechange", reorder, { once: true });
    }, names);
    return page;
  }

  it.each([
    [["plotly", "sojourn"], ".sankey-link"],
    [["sojourn", "plotly"], ".sankey-link"],
    [["sojourn"], "text=Sojourn does not draw sankey traces"],
  ])(
    "with the extensions %j, shows %s, our figures and a released notebook",
    async (names, shown) => {
      const name = names.join("-");
      writeNotebook(folder, `${name}.ipynb`, [
        `({ [Symbol.for("Jupyter.display")]: () => (${JSON.stringify({ [PLOTLY]: SANKEY })}) })`,
        'import { plotSeries } from "sojourn/widgets";\nplotSeries([{ name: "$\\\\mu$", x: [1, 2], y: [3, 4] }], { xLabel: "Load $\\\\rho$" }).withTex()',
      ]);
      const page = await pageWith(names);
      await openNotebook(page, lab, `${name}.ipynb`);
      await menu(page, "Run", "Run All Cells");
      await page.locator(shown).first().waitFor({ state: "attached" });
      const ours = page.locator(".sojourn-plot.js-plotly-plot");
      await ours.locator(".xtitle-math path").waitFor();
      expect(await ours.locator(".xtitle-math text").textContent()).toBe("Load ");

      await ours.hover();
      const [download] = await Promise.all([
        page.waitForEvent("download"),
        ours.locator('[data-title="Download plot as an SVG"]').click(),
      ]);
      expect(readFileSync(await download.path(), "utf8")).toMatch(/^<svg[^]*data-c="1D70C"/);
      expect(page.faults).toEqual([]);
      await page.close();

      const released = join(folder, `released-${name}.ipynb`);
      cpSync("test/fixtures/released/saved.ipynb", released);
      trust(released);
      const again = await pageWith(names);
      await openNotebook(again, lab, `released-${name}.ipynb`);
      // plotly.py's renderer shows the stored picture until the pointer comes.
      if (names.includes("plotly")) await again.locator(".jp-RenderedPlotly").first().hover();
      await expect.poll(() => again.locator(".js-plotly-plot .scatterlayer").count()).toBe(2);
      await again.close();
    },
  );
});
