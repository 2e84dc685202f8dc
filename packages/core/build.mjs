import { writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  buildForBundlers,
  bundleForNode,
  emitTypes,
  require,
  root,
} from "../../scripts/build-tools.mjs";
import { compileVectorKernel } from "../../scripts/vector-kernel.mjs";

await compileVectorKernel();
await bundleForNode("core", { internal: "src/internal.ts" });
await buildForBundlers("core");
emitTypes("core");

const schema = require("../dist/core/internal.js").modelJsonSchema();
writeFileSync(join(root, "dist", "model.schema.json"), `${JSON.stringify(schema, null, 2)}\n`);
