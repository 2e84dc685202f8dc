// Importing this file installs the Node implementation of the widgets' `platform`.
import { quote, reject } from "@sojourn/core/internal";
import { type Platform, platform } from "@sojourn/widgets/internal";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { inspect } from "node:util";
import { Worker } from "node:worker_threads";
import type * as MathJax from "./mathjax";
import { saveFigure } from "./save";

export const loadMathJax = (): typeof MathJax => createRequire(__filename)("./mathjax.js");

Object.assign(platform, {
  inspect: (value, brief) =>
    inspect(value, brief ? { breakLength: Infinity, depth: 1, maxArrayLength: 8 } : {}),
  pageAsset: (name) => readFileSync(join(__dirname, "..", "widgets", "page", name), "utf8"),
  startThread(receive, fail) {
    const worker = new Worker(join(__dirname, "explorer-thread.js"), { execArgv: [] });
    worker
      .on("message", receive)
      .on("error", ({ message }) => fail(message))
      .unref();
    return { post: (request) => worker.postMessage(request), end: () => void worker.terminate() };
  },
  typeset: (tex) =>
    loadMathJax().labelOf(tex, (reason) => reject("The formula", `${quote(`$${tex}$`)} ${reason}`)),
  saveFigure,
} satisfies Platform);
