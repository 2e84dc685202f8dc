import { cpSync } from "node:fs";
import { join } from "node:path";
import { bundleForNode, root } from "../../scripts/build-tools.mjs";

await bundleForNode("cli", { main: "src/main.ts", harness: "src/harness.ts" });
cpSync(join(import.meta.dirname, "logos"), join(root, "dist", "cli", "logos"), { recursive: true });
