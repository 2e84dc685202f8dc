import { execFileSync } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { fitOrders, limits } from "sojourn/core";
import { expect, it } from "vitest";
import { MAIN, run, scratchFolder, sojourn } from "../support/command";
import { bytesOf, FAULTY_FILES, pathOf } from "../support/faulty-files";
import { SLOW } from "../support/slow";

const folder = scratchFolder();
const flagsOf = (options) =>
  Object.entries(options).flatMap(([name, value]) =>
    [value]
      .flat()
      .flatMap((one) => [
        `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`,
        ...(one === true ? [] : [String(one)]),
      ]),
  );
const SMALL = [
  "fit",
  pathOf("timestamp-db2.csv"),
  ...flagsOf({ order: "Order", queue: "Aisle", time: "Placed", service: 1, switchover: 2 }),
];

it.each(FAULTY_FILES)(
  "reads $name as the library does, in any zone and locale (%#)",
  SLOW,
  async ({ name, options, locations, right }) => {
    const flags = flagsOf({ ...options, ...(locations && { locations: pathOf(locations) }) });
    const env = { ...process.env, TZ: "Pacific/Chatham", LC_ALL: "tr_TR.UTF-8" };
    const { code, stdout, stderr } = await sojourn(["fit", pathOf(name), ...flags], { env });
    for (const said of right.warns ?? [right.asks ?? /Orders/]) expect(stderr).toMatch(said);
    expect([code, /the option/.test(stderr)]).toEqual([right.asks ? 2 : 0, false]);
    if (right.asks) return;
    const { model } = await fitOrders(bytesOf(name), {
      ...options,
      locations: locations && bytesOf(locations),
    });
    expect(JSON.parse(stdout)).toMatchObject(model);
  },
);

it("shows what it understood", async () => {
  const { stderr } = await sojourn([...SMALL, "--compact"]);
  for (const row of [
    /First order +2026-03-16 08:10:59/,
    /Last order +2026-03-16 12:23:14/,
    /Orders per hour +1.66/,
    /sample order +1 \(line 2\): 1 × A1/,
    /largest/,
    /Difference/,
  ]) {
    expect(stderr).toMatch(row);
  }
});

it("says which value of a repeated flag it uses", async () => {
  const { stdout, stderr } = await sojourn([...SMALL, "--order", "Placed", "--service", "3"]);
  expect(stderr).toMatch(
    /--order is given more than once. "Placed" is used, and not "Order".*--order "Order,Placed"/,
  );
  expect([/--service .* "3" is used/.test(stderr), JSON.parse(stdout).queues[0].service]).toEqual([
    true,
    3,
  ]);
});

it.skipIf(process.platform === "win32")(
  "writes to a pipe or a device, and leaves it what it is",
  async () => {
    const [pipe, log] = [join(folder, "pipe"), join(folder, "log")];
    execFileSync("mkfifo", [pipe]);
    const [{ stdout }, piped] = await Promise.all([
      sojourn([...SMALL, "--out", pipe]),
      readFile(pipe, "utf8"),
    ]);
    expect([piped, statSync(pipe).isFIFO()]).toEqual([stdout, true]);
    writeFileSync(log, "before\n");
    await run("sh", [
      "-c",
      'log=$1; shift; "$@" >> "$log"',
      "sh",
      log,
      process.execPath,
      MAIN,
      ...SMALL,
      "--out",
      "/dev/stdout",
    ]);
    expect(readFileSync(log, "utf8")).toBe(`before\n${stdout}${stdout}`);
  },
);

it("refuses a gzip file that unpacks to too much, within a small heap", SLOW, async () => {
  const [path, size] = [join(folder, "large.csv.gz"), 2 ** 26];
  const member = gzipSync(Buffer.alloc(size, "1,A1\n"));
  writeFileSync(
    path,
    Buffer.concat(Array(Math.ceil(limits.unpackedBytes / size) + 1).fill(member)),
  );
  const { code, stderr } = await run(process.execPath, [
    "--max-old-space-size=100",
    MAIN,
    ...SMALL.with(1, path),
  ]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("limits.unpackedBytes")]);
});
