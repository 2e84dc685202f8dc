import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, it } from "vitest";
import { isRunning, MAIN, scratchFolder, sojourn } from "../support/command";
import { writeNotebook } from "../support/notebook.mjs";
import { SLOW } from "../support/slow";

const folder = scratchFolder();

it.each([
  ['throw new Error("no")', /Error: no/],
  ["process.exit(1)", /kernel ended unexpectedly/],
  ['require("sojourn/widgets").interact({ a: 1 }, () => { throw new Error("inner") })', /inner/],
])("fails on the cell `%s`, names it, and writes nothing", async (source, reason) => {
  const { code, stderr } = await sojourn([
    "run",
    writeNotebook(folder, "bad.ipynb", ["1", source]),
    "--out",
    join(folder, "none"),
  ]);
  expect(code).toBe(1);
  expect(stderr).toMatch(/bad\.ipynb, cell 2 \(/);
  expect(stderr).toMatch(reason);
  expect(existsSync(join(folder, "none"))).toBe(false);
});

it(
  "keeps an index of all the pages in a folder, and never writes over another's index.html",
  SLOW,
  async () => {
    const out = join(folder, "site");
    const read = (name) => readFileSync(join(out, name), "utf8");
    for (const name of ["one & two.ipynb", "three.ipynb"]) {
      await sojourn(["run", writeNotebook(folder, name, ["1"]), "--out", out]);
    }
    expect(read("index.html")).toMatch(
      /href="one%20%26%20two.html">one &#38; two<[^]*"three.html"/,
    );
    writeFileSync(join(out, "index.html"), "mine");
    await sojourn(["run", join(folder, "three.ipynb"), "--out", out]);
    expect(read("index.html")).toBe("mine");
    expect(read("three.html")).toContain('<a href="contents.html">');
    expect(read("contents.html")).toContain("three.html");
  },
);

it("leaves no file and no kernel behind when it is interrupted", async () => {
  const marker = join(folder, "pid");
  const path = writeNotebook(folder, "long.ipynb", [
    'require("node:fs").writeFileSync("pid", String(process.pid)); while (true);',
  ]);
  const child = spawn(process.execPath, [MAIN, "run", path, "--out", join(folder, "none")]);
  await expect.poll(() => existsSync(marker) && statSync(marker).size).toBeTruthy();
  child.kill("SIGINT");
  expect((await once(child, "exit"))[0]).toBe(130);
  await expect.poll(() => isRunning(Number(readFileSync(marker, "utf8")))).toBe(false);
  expect(existsSync(join(folder, "none"))).toBe(false);
});

it("says what to do about a busy port, and about having no Python", async () => {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const busy = await sojourn(["lab", "--port", String(server.address().port)], { cwd: folder });
  server.close();
  expect(busy).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/is in use.*Choose another/),
  });
  expect(await sojourn(["lab"], { cwd: folder, env: { PATH: "" } })).toMatchObject({
    code: 3,
    stderr: expect.stringMatching(/needs Python.*--python/),
  });
});
