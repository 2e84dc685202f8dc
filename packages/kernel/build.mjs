import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { bundleForNode, require, root } from "../../scripts/build-tools.mjs";

const dist = join(root, "dist", "kernel");

await bundleForNode("kernel", {
  internal: "src/internal.ts",
  "../widgets/index": "src/index.ts",
  "explorer-thread": "src/node/explorer-thread.ts",
  mathjax: "src/node/mathjax.ts",
  main: "src/kernel/main.ts",
  sockets: "src/kernel/sockets.ts",
  signals: "src/kernel/signals.ts",
});

// A kernel.json that an earlier `sojourn install` wrote starts this path.
writeFileSync(join(root, "dist", "widgets", "kernel.js"), 'require("../kernel/main.js");\n');

// Cells compile with TypeScript 5.0. It is lent the types of later JavaScript, less the syntax that it lacks.
const lib = dirname(require.resolve("typescript"));
mkdirSync(join(dist, "lib"));
for (const file of readdirSync(lib)) {
  const [, name] =
    /^lib\.((?:es2023|es2024|esnext)\.(?!full|intl|iterator|float16|decorators|disposable)\w+)\.d\.ts$/.exec(
      file,
    ) ?? [];
  if (!name) continue;
  const text = readFileSync(join(lib, file), "utf8").replace(
    /^\/\/\/.*$|(?<=Array)<T?ArrayBuffer[\w ]*>/gm,
    "",
  );
  writeFileSync(join(dist, "lib", `${name}.d.txt`), text);
}
