import { bundleForNode, emitTypes, rollUpTypes } from "../../scripts/build-tools.mjs";

await bundleForNode("parallel", {
  index: "src/index.ts",
  internal: "src/internal.ts",
  worker: "src/worker.ts",
});
emitTypes("parallel");
rollUpTypes("parallel");
