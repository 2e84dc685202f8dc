// Exports for the tests and benchmarks, which drive a real kernel and a real browser.
export { findChromium, HOW_TO_GET_CHROMIUM, launchChromium } from "@sojourn/kernel/internal";
export { KernelClient } from "./notebook/kernel-client";
