import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { paperModel, solve } from "sojourn/core";
import { beforeAll, describe, expect, inject, it } from "vitest";
import { run, scratchFolder } from "../support/command";
import { expectLiveExplorer } from "../support/explorer";
import {
  HOME,
  menu,
  openNotebook,
  startBrowser,
  startServer,
  watchedPage,
} from "../support/lab.mjs";
import { writeNotebook } from "../support/notebook.mjs";

const scratch = scratchFolder();
const MEAN = solve(paperModel("a")).sojourn.mean;
const EXPLORER =
  'import { paperModel } from "sojourn/core"; import { explore } from "sojourn/widgets";\nexplore(paperModel("a"))';
// What this npm run has set would send a nested npm back to this project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_local_prefix|package|lifecycle)/.test(name),
  ),
);

async function succeed(program, parts, options) {
  const { code, stdout, stderr } = await run(program, parts, { env, ...options });
  if (code !== 0) throw new Error(`${parts.join(" ")} ended with ${code}:\n${stdout}${stderr}`);
  return stdout.trim();
}

const npm = (cwd, ...parts) =>
  succeed(process.execPath, [process.env.npm_execpath, ...parts], { cwd });

async function emptyProject(name, ...packages) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), "{}");
  await npm(folder, "install", "--no-audit", "--engine-strict", ...packages);
  return folder;
}

const SOURCES = {
  tarball: async () =>
    join(
      scratch,
      JSON.parse(await npm(".", "pack", "--json", "--pack-destination", scratch))[0].filename,
    ),
  // This installs the last commit, not the working tree.
  "git URL": async () => `git+${pathToFileURL(resolve("."))}`,
};

describe.each(Object.keys(SOURCES))("installed from a %s, in a path with spaces", (source) => {
  let cwd, main;
  const node = (...parts) => succeed(process.execPath, parts, { cwd });
  beforeAll(async () => {
    cwd = await emptyProject(`from a ${source}`, await SOURCES[source]());
    main = join(cwd, "node_modules", "sojourn", "dist", "cli", "main.js");
  });

  it("can be required and imported, as one copy", async () => {
    expect(
      await node(
        "-p",
        'const { solve, paperModel } = require("sojourn/core"); solve(paperModel("a")).sojourn.mean',
      ),
    ).toBe(String(MEAN));
    writeFileSync(
      join(cwd, "use.mjs"),
      `import { createRequire } from "node:module"; import { paperModel, solve } from "sojourn/core";
       import { plotSweep } from "sojourn/widgets"; import { createPool } from "sojourn/parallel";
       const { data } = plotSweep(await createPool().sweep(paperModel("a"), { load: [0.8] }));
       console.log(data[0].y[0], solve === createRequire(import.meta.url)("sojourn/core").solve);`,
    );
    expect(await node("use.mjs")).toBe(`${MEAN} true`);
  });

  it.each([
    ["typescript", "nodenext", "nodenext"],
    ["@tslab/typescript-for-tslab", "commonjs", "node"],
  ])("has types that strict %s checks", async (compiler, module, resolution) => {
    const code = `import { paperModel, solve } from "sojourn/core"; import { slider } from "sojourn/widgets"; import { createPool } from "sojourn/parallel";
      export const numbers: number[] = [solve(paperModel("a")).sojourn.cdf(1), slider().value];
      // @ts-expect-error There is no Model d.
      createPool().sweep(paperModel("d"));`;
    for (const name of ["typed.mts", "typed.cts"]) writeFileSync(join(cwd, name), code);
    const compilerOptions = {
      strict: true,
      noEmit: true,
      target: "es2022",
      module,
      moduleResolution: resolution,
      types: [],
    };
    writeFileSync(
      join(cwd, "tsconfig.json"),
      JSON.stringify({ compilerOptions, files: ["typed.mts", "typed.cts"] }),
    );
    expect(await node(resolve("node_modules", compiler, "lib", "tsc.js"))).toBe("");
  });

  it("solves an example and runs a notebook", async () => {
    const printed = await npm(
      cwd,
      "exec",
      "--no",
      "--",
      "sojourn",
      "solve",
      "node_modules/sojourn/examples/table-1-a.json",
      "--json",
    );
    expect(JSON.parse(printed).sojourn.mean).toBe(MEAN);
    expect(
      await node(main, "run", "node_modules/sojourn/notebooks/01-tour.ipynb", "--out", "out"),
    ).toContain("Mean batch sojourn time");
    expect(readFileSync(join(cwd, "out", "01-tour.html"), "utf8")).toContain(
      'data-sojourn="explorer"',
    );
  });

  it.skipIf(inject("withoutJupyter"))(
    "opens JupyterLab with live widgets, on a copy of the notebooks that keeps the user's edits",
    async () => {
      mkdirSync(join(cwd, "notebooks"));
      const edited = writeNotebook(join(cwd, "notebooks"), "04-explore.ipynb", [EXPLORER]);
      const before = readFileSync(edited, "utf8");
      // One case makes its own Python environment; the other borrows that of the Jupyter tests.
      if (source !== "tarball") {
        mkdirSync(join(cwd, ".sojourn"));
        symlinkSync(
          join(HOME, "sojourn-python"),
          join(cwd, ".sojourn", "sojourn-python"),
          "junction",
        );
      }
      const home = join(cwd, "home");
      const options = {
        cwd,
        env: { ...env, XDG_DATA_HOME: home, JUPYTER_CONFIG_DIR: home, JUPYTER_DATA_DIR: home },
      };
      const [lab, browser] = await Promise.all([
        startServer(process.execPath, [main, "lab", "--no-browser"], options),
        startBrowser(),
      ]);
      try {
        expect([
          readFileSync(edited, "utf8"),
          existsSync(join(cwd, "notebooks", "01-tour.ipynb")),
        ]).toEqual([before, true]);
        const page = await watchedPage(browser);
        await openNotebook(page, lab, "04-explore.ipynb");
        await menu(page, "Run", "Run All Cells");
        await expectLiveExplorer(page, paperModel("a"), 0.4);
        expect([page.faults, existsSync(home)]).toEqual([[], false]);
      } finally {
        await Promise.all([browser.close(), lab.stop()]);
      }
      await expect
        .poll(() =>
          fetch(lab.origin).then(
            () => "serving",
            () => "stopped",
          ),
        )
        .toBe("stopped");
    },
  );
});

// The reference values, and the tests that depend most on Node: threads, processes, signals, modules and streams.
const ON_EVERY_NODE = [
  "cli/commands",
  "cli/long-work",
  "cli/run",
  "core/order-containers",
  "core/reference",
  "core/studies",
  "widgets/cells",
  "widgets/kernel",
  "widgets/runaway",
].map((name) => `test/${name}.test.ts`);

it.each([20, 22, 24].filter((major) => major !== parseInt(process.versions.node)))(
  "gives the reference values, and runs the kernel and the command, on Node %d",
  async (major) => {
    // The package that the npm package `node` installs its binary from.
    const name = `node-${process.platform}-${process.arch}`;
    const binary = join(
      await emptyProject(`node ${major}`, `${name}@${major}`),
      "node_modules",
      name,
      "bin",
      "node",
    );
    expect(await succeed(binary, ["--version"])).toMatch(new RegExp(`^v${major}\\.`));
    const plain = Object.entries(env).filter(([name]) => !name.startsWith("VITEST"));
    const options = {
      env: {
        ...Object.fromEntries(plain),
        PATH: dirname(binary) + delimiter + env.PATH,
        NO_COLOR: "1",
      },
    };
    expect(
      await succeed(
        binary,
        [
          "node_modules/vitest/vitest.mjs",
          "run",
          "--project",
          "node",
          "--tags-filter=!slow",
          ...ON_EVERY_NODE,
        ],
        options,
      ),
    ).toContain(`${ON_EVERY_NODE.length} passed (${ON_EVERY_NODE.length})`);
  },
);
