import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { scratchFolder, sojourn } from "../support/command";

const folder = scratchFolder();
const READING = "--order Order --queue Aisle --time At --hours 08:00-17:00 --where Site=North";
const run = (line) => sojourn(line.split(" "), { cwd: folder });

beforeAll(() => {
  mkdirSync(join(folder, "days", "later"), { recursive: true });
  mkdirSync(join(folder, "none"));
  const write = (name, day) => {
    const lines = [`${day}1,North,A1,0`, `${day}2,North,A2,9`, `${day}3,South,B1,4`];
    const text = lines.map((line, k) => `${line},2026-03-0${day} 1${k}:1${day}`).join("\n");
    writeFileSync(join(folder, "days", name), `Order,Site,Aisle,X,At\n${text}`);
  };
  write("2.csv", 2);
  write("later/3.csv", 3);
  write(".hidden.csv", 4);
  writeFileSync(join(folder, "days", "notes.md"), "Exported by hand.");
});

it("fits a folder with coordinates, and replays its files", async () => {
  const fitted = await run(
    `fit days ${READING} --service 10 --position X --speed 1.5 --out model.json`,
  );
  expect(JSON.parse(fitted.stdout), fitted.stderr).toMatchObject({
    travel: [
      [0, 6],
      [6, 0],
    ],
  });
  expect(fitted.stderr).toContain(`lines 4 of "days/2.csv" and 4 of "days/later/3.csv"`);
  const replayed = await run(`replay model.json days/2.csv days/later ${READING} --json`);
  expect(JSON.parse(replayed.stdout).orders).toBe(4);
});

it.each([
  ["days days/2.csv", "is named twice"],
  ["none", "is a folder with no table in it"],
  ["days --where North", "Write it like Site=North"],
])("refuses to fit %s", async (files, message) => {
  const result = await run(`fit ${files} ${READING} --service 10 --switchover 1`);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});
