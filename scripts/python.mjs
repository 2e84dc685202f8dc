import { join } from "node:path";
import { ensureEnvironment } from "../dist/cli/harness.js";

/** The Python of an environment in .sojourn/`folder` that has `requirements`. If it cannot be made, this says why and exits. */
export const pythonWith = (folder, name, requirements) =>
  ensureEnvironment(join(import.meta.dirname, "..", ".sojourn", folder), undefined, {
    name,
    requirements,
  }).catch(({ message }) => {
    console.error(message);
    process.exit(1);
  });
