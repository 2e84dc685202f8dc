import {
  buildForBundlers,
  bundleForNode,
  emitTypes,
  rollUpTypes,
} from "../../scripts/build-tools.mjs";

await bundleForNode("orders", { internal: "src/internal.ts", "../core/index": "src/index.ts" });
await buildForBundlers("orders");
emitTypes("orders");
rollUpTypes("orders", "core");
