import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratchFolder, sojourn } from "../support/command";
import { writeNotebook } from "../support/notebook.mjs";
import { SLOW } from "../support/slow";

const folder = scratchFolder();
const headline = (source) => ({ source, metadata: { tags: ["headline"] } });
const study = writeNotebook(folder, "study.ipynb", [
  {
    source: '// The study\nconst load = 0.5, letter = "a";\nlet note: string = "", sizes = [1];',
    metadata: { tags: ["parameters"] },
  },
  headline(
    'import { paperModel, solve } from "sojourn/core"; [solve(paperModel(letter, load)).sojourn.mean.toFixed(3), note, sizes.length].join(" ")',
  ),
]);
const runWith = (path, ...given) =>
  sojourn([
    "run",
    path,
    "--out",
    join(folder, "out"),
    "--no-html",
    ...given.flatMap((text) => ["-p", text]),
  ]);

it(
  "runs a notebook with new values, which stay data, and replaces those of an earlier run",
  SLOW,
  async () => {
    const first = await runWith(
      study,
      "load=0.6",
      "letter=b",
      'note="; throw 1; //=',
      "sizes=[1,2,3]",
    );
    expect(first.stdout.trim(), first.stderr).toBe('6.000 "; throw 1; //= 3');
    const written = join(folder, "out", "study.ipynb");
    expect((await runWith(written, "note=007")).stdout).toMatch(/ 007 1\n/);
    const { cells } = JSON.parse(readFileSync(written, "utf8"));
    expect(cells.map(({ metadata }) => metadata.tags[0])).toEqual([
      "parameters",
      "injected-parameters",
      "headline",
    ]);
  },
);

it.each([
  ["lod=0.6", /"lod", which the parameters of .* do not have. Did you mean "load"/],
  ["load=0,6", /load is "0,6".* Give a number such as 0.9/],
  ["load", /Write it like load=0.9/],
])("refuses %s", async (text, reason) => {
  expect(await runWith(study, text)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(reason),
  });
});

it("refuses a notebook with no parameters", async () => {
  const { stderr } = await runWith(writeNotebook(folder, "plain.ipynb", ["1"]), "load=0.6");
  expect(stderr).toMatch(/has no cell tagged "parameters"/);
});
