import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { limits, parseModel } from "sojourn/core";
import { beforeAll, expect, it } from "vitest";
import { scratchFolder, sojourn } from "../support/command";
import { writeNotebook } from "../support/notebook.mjs";
import { SLOW } from "../support/slow";

const PAGES = [
  "README.md",
  ...readdirSync("docs", { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (path) => readFileSync(path, "utf8");
const blocksOf = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map(
    (match) => match[1],
  );

const folder = scratchFolder();
beforeAll(() => {
  for (const path of ["examples", "notebooks/data"]) {
    cpSync(path, join(folder, path), { recursive: true });
  }
  cpSync("notebooks/data/generated-orders.csv", join(folder, "orders.csv"));
  cpSync("examples", join(folder, "node_modules/sojourn/examples"), { recursive: true });
});

it.each(PAGES.filter((page) => blocksOf(page, "ts").length > 0))(
  "compiles and runs the examples of %s",
  SLOW,
  async (page) => {
    const notebook = writeNotebook(folder, "page.ipynb", blocksOf(page, "ts"));
    const { code, stderr } = await sojourn([
      "run",
      notebook,
      "--out",
      folder,
      "--no-pictures",
      "--no-html",
    ]);
    expect(code, stderr).toBe(0);
    expect(read(notebook)).not.toContain('"stderr"');
  },
);

it("runs the commands shown, but for those that start a server", SLOW, async () => {
  const lines = PAGES.flatMap((page) => blocksOf(page, "sh")).flatMap((block) => block.split("\n"));
  const commands = lines.flatMap(
    (line) => /^(?:npx )?sojourn (?!lab|install|explore)(.*)/.exec(line)?.[1] ?? [],
  );
  expect(commands.length).toBeGreaterThan(10);
  for (const command of commands) {
    const { code, stderr } = await sojourn(command.split(" "), { cwd: folder });
    expect(code, `${command}: ${stderr}`).toBe(0);
  }
});

it.each(PAGES.filter((page) => blocksOf(page, "console").length > 0))(
  "prints what %s shows, where … stands for what is left out",
  SLOW,
  async (page) => {
    const sessions = blocksOf(page, "console")
      .join("")
      .replaceAll(/ \\\n +(?=--)/g, " ");
    for (const [command, ...lines] of sessions
      .split(/^\$ sojourn /m)
      .slice(1)
      .map((one) => one.trim().split("\n"))) {
      const { code, stdout, stderr } = await sojourn(command.split(" "), { cwd: folder });
      expect(code, `${command}: ${stderr}`).toBe(0);
      let rest = stderr + stdout;
      for (const piece of lines
        .join("\n")
        .split("…")
        .map((one) => one.trim())) {
        expect(rest, command).toContain(piece);
        rest = rest.slice(rest.indexOf(piece) + piece.length);
      }
    }
  },
);

/** The JSON objects that one section of the models' page shows in its text. */
function objectsUnder(heading) {
  const section = read("docs/models.md").split(`\n## ${heading}\n`)[1].split("\n## ")[0];
  return [...section.matchAll(/`(\{ "[^`]*\})`/g)].map((match) => JSON.parse(match[1]));
}

it("shows a valid route, and sizes that are valid with it", () => {
  const model = parseModel(blocksOf("docs/models.md", "json")[1]);
  const sizes = objectsUnder("Spread batches");
  expect(sizes).toHaveLength(3);
  for (const size of sizes) {
    const batches = [{ probability: 1, size }];
    expect(parseModel(JSON.stringify({ ...model, batches })).batches).toEqual(batches);
  }
});

it("shows a valid model, and durations that are valid in it", () => {
  const model = parseModel(blocksOf("docs/models.md", "json")[0]);
  const durations = objectsUnder("Durations");
  expect(durations).toHaveLength(11);
  for (const service of durations) {
    expect(
      parseModel(
        JSON.stringify({ ...model, queues: model.queues.map((queue) => ({ ...queue, service })) }),
      ).queues[0].service,
    ).toEqual(service);
  }
});

it("states every limit at its value", () => {
  const rows = [...read("docs/library.md").matchAll(/^\| `(\w+)` +\| ([\d.,e]+) +\|/gm)].map(
    ([, name, value]) => [name, Number(value.replaceAll(",", ""))],
  );
  expect(Object.fromEntries(rows)).toMatchObject(limits);
});

it.each(PAGES)("links from %s only to files that exist", (page) => {
  const targets = [...read(page).matchAll(/(?:\]\(|src=")([\w./-]+\w)[#)"]/g)].map((match) =>
    join(dirname(page), match[1]),
  );
  expect(targets.filter((path) => !existsSync(path))).toEqual([]);
});

it.each(["core", "widgets", "parallel"])(
  "records the public API of %s; `npm run api` accepts a change",
  (name) => {
    expect(read(`.build/api/${name}.api.md`)).toBe(read(`api/${name}.api.md`));
  },
);
