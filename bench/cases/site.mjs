// From a first visit to the tour's first computed result, with nothing cached.
import { execFileSync } from "node:child_process";
import { startBrowser } from "../../test/support/lab.mjs";
import { serveSite } from "../../test/support/site.mjs";
import { median, report, timed } from "../measure.mjs";

execFileSync(process.execPath, ["packages/site/build.mjs"]);
const site = await serveSite("out/site");
const seconds = [];
for (let visit = 0; visit < 5; visit++) {
  const browser = await startBrowser();
  const page = await browser.newPage();
  const { ms } = await timed(async () => {
    await page.goto(`${site.url}notebooks/lab/index.html?path=01-tour.ipynb`);
    await page.waitForFunction(
      () => globalThis.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel,
    );
    await page.evaluate(async () => {
      await globalThis.jupyterapp.commands.execute("notebook:clear-all-cell-outputs");
      void globalThis.jupyterapp.commands.execute("notebook:run-all-cells");
    });
    await page.waitForFunction(() =>
      [...globalThis.jupyterapp.shell.currentWidget.model.cells].some(
        ({ outputs }) =>
          outputs?.length && JSON.stringify(outputs.toJSON()).includes("Mean batch sojourn time"),
      ),
    );
  });
  seconds.push(ms / 1000);
  await browser.close();
}
site.stop();
report("The site, from a cold load to the tour's first solved model", median(seconds), {
  unit: " s",
  atMost: 10,
  detail: "The median of 5, on loopback",
});
