// The short browser test. test/jupyter/ has the long ones, in real Jupyter.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { paperModel } from "sojourn/core";
import { explore } from "sojourn/widgets";
import { expect, it } from "vitest";
import { scratchFolder } from "../support/command";
import { expectLiveExplorer } from "../support/explorer";
import { startBrowser, watchedPage, withoutChromium } from "../support/lab.mjs";

const path = join(scratchFolder(), "explorer.html");

it.skipIf(withoutChromium)(
  "follows a drag of the load in an exported explorer, offline",
  async () => {
    writeFileSync(path, explore(paperModel("a"), { show: false }).toHTML());
    const browser = await startBrowser();
    try {
      const page = await watchedPage(browser, { offline: true });
      await page.goto(pathToFileURL(path).href);
      await expectLiveExplorer(page, paperModel("a"), 0.35);
      expect(page.faults).toEqual([]);
    } finally {
      await browser.close();
    }
  },
);
