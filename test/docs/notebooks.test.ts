import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { scratchFolder, sojourn } from "../support/command";
import { SLOW } from "../support/slow";

const folder = scratchFolder();
const NOTEBOOKS = readdirSync("notebooks").filter((name) => name.endsWith(".ipynb"));
const PLOTLY = "application/vnd.plotly.v1+json";
const cellsOf = (path) => JSON.parse(readFileSync(path, "utf8")).cells;
const outputsOf = (path) => cellsOf(path).flatMap(({ outputs = [] }) => outputs);

describe.each(NOTEBOOKS)("%s", (name) => {
  const committed = join("notebooks", name);

  it("is committed under 1 MB, with a picture and a text form of every figure", () => {
    expect(statSync(committed).size).toBeLessThan(1e6);
    const figures = outputsOf(committed).filter(({ data }) => data?.[PLOTLY]);
    expect(figures.length).toBeGreaterThan(0);
    for (const { data } of figures) {
      expect(data).toMatchObject({
        "image/png": expect.stringMatching(/^iVBOR/),
        "text/plain": expect.anything(),
      });
    }
  });

  it(
    "runs with Node alone, to its committed headlines and a page that needs no network",
    name === "01-tour.ipynb" ? {} : SLOW,
    async () => {
      const { code, stdout, stderr } = await sojourn(["run", committed, "--out", folder], {
        env: { PATH: "", SOJOURN_CHROMIUM: "none" },
      });
      expect(code, stderr).toBe(0);
      expect(stderr).toMatch(/No Chromium was found/);
      const headlines = cellsOf(committed).flatMap(({ metadata, outputs }) =>
        metadata.tags?.includes("headline") ? outputs : [],
      );
      expect(stdout).toBe(
        headlines.map(({ data }) => `\n${[data["text/plain"]].flat().join("")}\n`).join(""),
      );
      expect(
        outputsOf(join(folder, name)).filter(
          ({ output_type: type }) => type === "error" || type === "stream",
        ),
      ).toEqual([]);
      const markup = readFileSync(join(folder, name.replace(".ipynb", ".html")), "utf8").replace(
        /<script[^]*?<\/script>/g,
        "",
      );
      expect(markup).toContain('data-sojourn="figure"');
      expect(markup).not.toMatch(/<link|src=.http|url\((?!data:)/);
    },
  );
});
