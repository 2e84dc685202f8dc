// The built wheel, used from outside the clone and with no Node on the PATH.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { paperModel, solve } from "sojourn/core";
import { describe, expect, inject, it } from "vitest";
import { run, scratchFolder, sojourn } from "../support/command";
import { answered, field } from "../support/explorer";
import {
  menu,
  openNotebook,
  PYTHON,
  startBrowser,
  startLab,
  watchedPage,
} from "../support/lab.mjs";
import { writeNotebook } from "../support/notebook.mjs";
import { WHEEL } from "../support/wheel.mjs";

describe.skipIf(inject("withoutJupyter"))("the wheel", () => {
  const folder = scratchFolder();
  const withoutNode = { cwd: folder, env: { PATH: "", PYTHONDONTWRITEBYTECODE: "1" } };

  it("gives Node's percentile with nothing else installed, and names what more would take", async () => {
    await run(PYTHON, ["-m", "venv", join(folder, "bare")]);
    const python = join(folder, "bare", "bin", "python");
    expect((await run(python, ["-m", "pip", "install", "--quiet", WHEEL])).code).toBe(0);
    const program = `import sojourn
solution = sojourn.solve(sojourn.paper_model("a"))
print(solution.sojourn.quantile(0.95))
solution.to_frame()`;
    const { stdout, stderr } = await run(python, ["-c", program], withoutNode);
    expect(Number(stdout)).toBeCloseTo(solve(paperModel("a")).sojourn.quantile(0.95), 10);
    expect(stderr).toMatch(/ImportError: This needs pandas. Run: pip install pandas/);
  });

  it("passes its own tests", async () => {
    const { code, stdout } = await run(
      PYTHON,
      ["-m", "pytest", "-q", "-p", "no:cacheprovider", resolve("test/python")],
      withoutNode,
    );
    expect(code, stdout).toBe(0);
  });

  it("shows the explorer in a Python notebook, and shares its model both ways", async () => {
    const kernelspec = { name: "python3", display_name: "Python 3", language: "python" };
    const sources = [
      'import sojourn\nexplorer = sojourn.explore(sojourn.paper_model("a"))\nexplorer',
      'print("load", explorer.model["load"])\nexplorer.model = sojourn.paper_model("b", 0.6)',
    ];
    writeNotebook(folder, "python.ipynb", sources, kernelspec);
    const [lab, browser] = await Promise.all([startLab(folder), startBrowser()]);
    try {
      const page = await watchedPage(browser);
      await openNotebook(page, lab, "python.ipynb");
      await menu(page, "Run", "Run Selected Cell");
      await field(page, "Load").fill("0.35");
      await expect
        .poll(async () => Number(await page.locator(".sojourn-card output").first().innerText()))
        .toBeCloseTo(solve(paperModel("a", 0.35)).sojourn.mean, 4);
      await answered(page);
      await page.locator(".jp-Cell .jp-InputPrompt").nth(1).click();
      await menu(page, "Run", "Run Selected Cell");
      await page.getByText("load 0.35").waitFor();
      await expect.poll(() => page.locator(".sojourn-card output").first().innerText()).toBe("6");
      expect(page.faults).toEqual([]);
    } finally {
      await Promise.all([browser.close(), lab.stop()]);
    }
  });

  it("lets papermill give a TypeScript notebook its parameters", async () => {
    const env = {
      ...process.env,
      JUPYTER_DATA_DIR: join(folder, "data"),
      JUPYTER_PREFER_ENV_PATH: "0",
    };
    await sojourn(["install", "--python", PYTHON], { env });
    const path = writeNotebook(folder, "study.ipynb", [
      { source: 'const load = 0.5, letter = "a", note = "";', metadata: { tags: ["parameters"] } },
      'import { paperModel, solve } from "sojourn/core"; `${solve(paperModel(letter, load)).sojourn.mean.toFixed(3)} ${note}`',
    ]);
    const parameters = ["-p", "load", "0.6", "-p", "letter", "b", "-p", "note", '"; throw 1; //'];
    const { code, stderr } = await run(PYTHON, ["-m", "papermill", path, path, ...parameters], {
      env,
    });
    expect(code, stderr).toBe(0);
    const { outputs } = JSON.parse(readFileSync(path, "utf8")).cells.at(-1);
    expect(outputs[0].data["text/plain"]).toEqual(['6.000 "; throw 1; //']);
  });
});
