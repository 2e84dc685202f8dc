import { bundleForNode, emitTypes, rollUpTypes } from "../../scripts/build-tools.mjs";

await bundleForNode("parallel", {
  index: "src/index.ts",
  worker: "src/worker.ts",
  crew: "src/crew.ts",
  helper: "src/helper.ts",
});
emitTypes("parallel");
rollUpTypes("parallel");
