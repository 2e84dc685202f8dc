// What the command uses of this package. Importing it also sets the widgets up for Node.
export type { Message } from "./kernel/transport";
export { Wire } from "./kernel/wire";
export { findChromium, HOW_TO_GET_CHROMIUM, launchChromium } from "./node/chromium";
export { NoBrowser, onHeadlessPage } from "./node/headless-page";
export { loadMathJax } from "./node/platform";
