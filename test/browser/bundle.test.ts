import { build } from "esbuild";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { paperModel, solve } from "sojourn/core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { startBrowser, withoutChromium } from "../support/lab.mjs";

/** Bundles a module for a browser as a user would, through the package's own `exports`. */
async function bundle(contents, more = {}) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: resolve(".") },
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
    outdir: "bundle",
    logLevel: "silent",
    ...more,
  });
  return { files: outputFiles, outputs: Object.values(metafile.outputs) };
}

const holdsSheetJs = ({ inputs }) => Object.keys(inputs).some((path) => path.includes("@e965"));

it("bundles solve to under 450 kB", async () => {
  const { files } = await bundle('import { solve } from "sojourn/core"; console.log(solve);');
  expect(files[0].contents.length).toBeLessThan(450_000);
});

it("leaves SheetJS to a chunk of its own, and out of the explorer's worker", async () => {
  const { outputs } = await bundle('export * from "sojourn/core";', {
    format: "esm",
    splitting: true,
  });
  const main = outputs.find(({ entryPoint }) => entryPoint === "<stdin>");
  expect([holdsSheetJs(main), outputs.filter(holdsSheetJs).length]).toEqual([false, 1]);
  const script = (name) => readFileSync(`dist/widgets/page/${name}.js`, "utf8");
  expect(script("sheetjs")).toContain("password-protected");
  expect(script("worker")).not.toContain("password-protected");
});

describe.skipIf(withoutChromium)("in Chromium", () => {
  let browser;
  beforeAll(async () => void (browser = await startBrowser()));
  afterAll(() => browser.close());

  it.each([
    ["imported", 'import { fitOrders, paperModel, solve } from "sojourn/core";'],
    ["required", 'const { fitOrders, paperModel, solve } = require("sojourn/core");'],
  ])("solves a model and reads orders, when %s", async (_, opening) => {
    const { files } = await bundle(`${opening}
      const { sojourn } = solve(paperModel("a"));
      const options = { order: "o", queue: "q", service: 1, switchover: 1, load: 0.5 };
      window.answers = fitOrders("o,q\\n1,A\\n1,B\\n2,A\\n", options)
        .then((fit) => [sojourn.mean, sojourn.quantile(0.95), fit.orders]);`);
    const page = await browser.newPage();
    await page.addScriptTag({ content: files[0].text });
    const { sojourn } = solve(paperModel("a"));
    expect(await page.evaluate("answers")).toEqual([
      expect.closeTo(sojourn.mean, 10),
      expect.closeTo(sojourn.quantile(0.95), 6),
      2,
    ]);
  });
});
