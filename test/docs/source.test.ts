// What the source promises a reader: documented functions, pointers to the methods, and layers.
import { ESLint } from "eslint";
import { readdirSync, readFileSync } from "node:fs";
import ts from "typescript";
import { expect, it } from "vitest";

const read = (path) => readFileSync(path, "utf8");
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /(?<!\.d)\.ts$/.test(name))
    .map((name) => `${folder}/${name}`);

it.each(["core", "widgets", "parallel"])("documents every parameter of %s's functions", (entry) => {
  const file = ts.createSourceFile("index.d.ts", read(`dist/${entry}/index.d.ts`), "Latest", true);
  const functions = file.statements.filter(ts.isFunctionDeclaration);
  // Of a function's overloads, the first has the comment.
  const firsts = functions.filter((one, k) => functions[k - 1]?.name.text !== one.name.text);
  const short = firsts.filter(
    (one) => ts.getJSDocTags(one).filter(ts.isJSDocParameterTag).length !== one.parameters.length,
  );
  expect([firsts.length > 0, short.map(({ name }) => name.text)]).toEqual([true, []]);
});

it("points from every solver file to a section of the methods that exists", () => {
  const anchors = [...read("docs/methods.md").matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
  const lost = filesIn("packages/core/src").filter((path) => {
    const anchor = /methods\.md#([\w-]+)/.exec(read(path))?.[1];
    return anchor ? !anchors.includes(anchor) : /\/(mva|transform|distribution)\//.test(path);
  });
  expect(lost).toEqual([]);
});

it("lets the linter refuse an import across the layers", async () => {
  const eslint = new ESLint();
  for (const [file, specifier] of [
    ["core/src/simulation/clock.ts", "../mva"],
    ["core/src/model/model.ts", "../files/csv"],
    ["core/src/internal.ts", "@sojourn/orders"],
    ["widgets/src/host.ts", "node:fs"],
    ["widgets/src/controls/basic.ts", "plotly.js/lib/core"],
  ]) {
    const [{ messages }] = await eslint.lintText(`import "${specifier}";`, {
      filePath: `packages/${file}`,
    });
    expect(
      messages.map(({ ruleId }) => ruleId),
      file,
    ).toContain("sojourn/layers");
  }
});
