import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, it } from "vitest";
import { scratchFolder } from "../support/command";
import { useKernel } from "../support/kernel";

const kernel = useKernel();
const above = scratchFolder();

// The first cell declares, and the expression is read in a later one.
// prettier-ignore
it.each([
  ["const { a, b: [c, ...d], e = 5, ...f } = { a: 1, b: [2, 3], e: undefined, g: 4 }", "[a, c, d, e, f, { a }]", [1, 2, [3], 5, { g: 4 }, { a: 1 }]],
  ["let p = 1, q = 2; [p, q] = [q, p]; ({ p = 9 } = { p: undefined })", "[p, q]", [9, 1]],
  ["const x = 1; const shadow = (x: number, { y = x } = {}) => { try { throw 7 } catch (x) { return x + y } }", "[shadow(2), x, shadow.name]", [9, 1, "shadow"]],
  ["const key = 'k', o = { key, [key]: 1, get x() { return key }, key2: { key: 2 }.key }; key: for (;;) break key", "o", { key: "k", k: 1, x: "k", key2: 2 }],
  ["const early = late(); function late(): number { return arguments.length }", "[early, (late as any)(1)]", [0, 1]],
  ["class A { static one = new A(); n = 1; constructor(public m = 2) {} } class B extends A { twice() { return 2 * this.m } }", "[A.one.n, new B(4).twice(), new B() instanceof A]", [1, 8, true]],
  ["enum E { a, b } const enum F { c = 5 } namespace N { export const z = E.b }", "[E[1], F.c, N.z]", ["b", 5, 1]],
  ["for (var k in { u: 1 }); for (var [m, n] of [[1, 2]]) var both = m + n; for (let i = 0; i < 1; i++) var seen = i", "[k, m, both, seen]", ["u", 1, 3, 0]],
  ["const fs2 = []; for (let i = 0; i < 2; i++) fs2.push(() => i); { const x = 5; fs2.push(() => x) }", "fs2.map((one) => one())", [0, 1, 5]],
  ["export const sent = 1; export function also() { return sent } export interface I { a: 1 }", "[also(), ({ a: 1 } as I).a]", [1, 1]],
  ["import path, { sep as slash, type ParsedPath } from 'node:path'; import * as os from 'node:os'", "[path.sep === slash, typeof os.cpus]", [true, "function"]],
  ["const { solve: lazily } = await import('sojourn/core'); const tag = (parts, one) => parts[0] + one", "[typeof lazily, tag`a${1}`]", ["function", "a1"]],
  ["const performance = 1, process = 2, name = 3, require2 = require; const setTimeout = 4", "[performance, process, name, setTimeout, typeof require2('node:perf_hooks').performance.now()]", [1, 2, 3, 4, "number"]],
  ["const text = `a\n${1}\nb` // no semicolon\nconst self2 = function () { return this?.text }\nlet unset", "[text, self2() ?? null, unset ?? null]", ["a\n1\nb", null, null]],
  ["async function* count() { yield 1 } const got = []; for await (var item of count()) got.push(await Promise.resolve(item).then((v) => v + 1))", "[got, item]", [[2], 1]],
  ["const rec = (n: number): number => (n ? rec(n - 1) + 1 : 0), fact = function fact(n) { return n ? n * fact(n - 1) : 1 }", "[rec(3), fact(3)]", [3, 6]],
])("keeps the meaning of `%s`", async (cell, expression, expected) => {
  await kernel.bundle(cell);
  expect(await kernel.value(expression)).toEqual(expected);
});

it("keeps a failed cell's functions, classes, enums, imports and types", async () => {
  await kernel.client
    .execute(`import { EOL } from "node:os"; interface Point { x: number } class Before {} enum Side { left }
    throw new Error(); class After {} function hoisted(): Point { return { x: 1 }; }`);
  expect(await kernel.value("[EOL.length, new Before(), Side.left, hoisted().x]")).toEqual([
    1,
    {},
    0,
    1,
  ]);
  expect((await kernel.client.execute("After")).reply.evalue).toMatch(/Cannot find name 'After'/);
});

it("loads a module anew once it has changed, from a file or from a cell", async () => {
  for (const version of [1, 2]) {
    writeFileSync(
      join(kernel.folder, "plain.js"),
      `export default ${version}; export const twice = ${2 * version};`,
    );
    await kernel.bundle(`/** @module inCell */\nexport const thrice: number = ${3 * version};`);
    await kernel.bundle(
      'import once, { twice } from "./plain.js"; import { thrice } from "./inCell";',
    );
    expect(await kernel.value("[once, twice, thrice]")).toEqual([
      version,
      2 * version,
      3 * version,
    ]);
  }
});

it.each([
  ["const nothing: any = {}; nothing.a.b()", "Cannot read properties of undefined (reading 'b')"],
  ["nothing()", "nothing is not a function"],
  ["for (const one of nothing);", "nothing is not iterable"],
  ["await null; new nothing.Thing()", "nothing.Thing is not a constructor"],
])("words the error of `%s` as it was written", async (cell, message) => {
  expect((await kernel.client.execute(cell)).reply.evalue).toBe(message);
});

it("imports a file that was missing at first, a JSON file as it is now, and one from the folder above", async () => {
  const cell = 'import { late } from "./late.ts"';
  await expect(kernel.bundle(cell)).rejects.toThrow(/Cannot find module/);
  writeFileSync(join(above, "first.ts"), "export const first = 20;");
  writeFileSync(
    join(above, "shared.ts"),
    'import { first } from "./first.ts"; export const shared = { n: first };',
  );
  const up = `../${basename(above)}/shared`;
  writeFileSync(
    join(kernel.folder, "late.ts"),
    `import { shared } from "${up}"; export const late = shared.n + 1;`,
  );
  await new Promise((resolve) => setTimeout(resolve, 1500));
  await kernel.bundle(`${cell}; import { shared } from "${up}.ts"; const same = shared;`);
  expect(await kernel.value("late + same.n")).toBe(41);
  await expect(kernel.bundle("same.m")).rejects.toThrow(/'m' does not exist/);
  for (const load of [0.5, 0.6]) {
    writeFileSync(join(kernel.folder, "model.json"), JSON.stringify({ load }));
    await kernel.bundle('import data from "./model.json"');
    expect(await kernel.value("data.load")).toBe(load);
  }
});
