// `npm run bench [-- case …]`. Each case has a process of its own, and prints rows of one table.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { basename, join } from "node:path";

const folder = join(import.meta.dirname, "cases");
const all = readdirSync(folder).map((name) => basename(name, ".mjs"));
const chosen =
  process.argv.length > 2 ? process.argv.slice(2) : all.filter((name) => !name.startsWith("slow-"));
const unknown = chosen.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from ${all.join(", ")}.`);
  process.exit(2);
}

console.log(
  `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.versions.node}\n`,
);
console.log("| Work | Measured | Target | Behind the figure |\n| --- | --- | --- | --- |");
for (const name of chosen) {
  if (
    spawnSync(process.execPath, [join(folder, `${name}.mjs`)], { stdio: "inherit" }).status !== 0
  ) {
    process.exitCode = 1;
  }
}
