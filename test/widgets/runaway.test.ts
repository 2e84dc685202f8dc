// Cells that do not stop by themselves.
import { expect, it } from "vitest";
import { ofType, useKernel } from "../support/kernel";

const kernel = useKernel(
  'import { display, interact } from "sojourn/widgets"; const sleep = (ms) => new Promise((done) => setTimeout(done, ms));',
);

it.each([
  'for (let k = 0; k < 4e5; k++) console.log("tick", k)',
  "for (let k = 0; k < 1e4; k++) { console.log(k); console.error(k) }",
  "for (let k = 0; k < 1e4; k++) display(k)",
  'console.log("x\\n".repeat(1e6))',
])("caps the output of `%s` with a note, and still gives its value", async (code) => {
  const { published } = await kernel.client.execute(`${code}; 42`);
  const text = ofType(published, "stream")
    .map((one) => one.text)
    .join("");
  expect(text.match(/The rest of this output is left out/g)).toHaveLength(1);
  expect([text.split("\n").length < 150_000, published.length < 6100]).toEqual([true, true]);
  expect(ofType(published, "execute_result")[0].data["text/plain"]).toBe("42");
});

// With the second and third, the interrupt nearly always comes while the loop's own code runs.
it.each([
  "await sleep(5)",
  "await new Promise(setImmediate)",
  "await sleep(0); for (const end = Date.now() + 5; Date.now() < end; );",
])("stops a loop of `%s` that catches every error, and runs its finally block", async (pause) => {
  kernel.interruptOn("turning");
  const { reply } = await kernel.client.execute(
    `let turns = 0, ended = false; console.log("turning"); try { while (true) { try { ${pause}; turns++ } catch {} } } finally { ended = true }`,
  );
  const turns = await kernel.value("turns");
  await kernel.bundle("await sleep(100)");
  expect([reply.ename, await kernel.value("[turns, ended]")]).toEqual([
    "Interrupted",
    [turns, true],
  ]);
});

it("shows the interrupt of an interact's first run", async () => {
  kernel.interruptOn("starting");
  const { published } = await kernel.client.execute(
    'console.log("starting"); interact({ a: 1 }, () => { while (true); })',
  );
  expect(ofType(published, "error").map(({ ename }) => ename)).toEqual(["Interrupted"]);
});

it("blames no line that did not run", async () => {
  const { reply } = await kernel.client.execute(
    'const none: any = undefined;\nnone.a;\nconsole.log("never");',
  );
  expect(reply.traceback.join().match(/line \d/g)).toEqual(["line 2"]);
});
