// Exports for the builds of the site and the wheel, and for the tests and benchmarks.
export { findChromium, HOW_TO_GET_CHROMIUM, launchChromium } from "@sojourn/kernel/internal";
export { KernelClient } from "./notebook/kernel-client";
export { ensureEnvironment } from "./jupyter/python";
