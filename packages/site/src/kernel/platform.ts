// Importing this file sets the widgets up for the kernel's worker.
import { quote, reject } from "@sojourn/core/internal";
import type * as MathJax from "@sojourn/kernel/mathjax";
import { checkFigureFile, type Platform, platform } from "@sojourn/widgets/internal";
import { inspect } from "node-inspect-extracted";
import type { FromKernel } from "../messages";
import { needsNode } from "./node/modules";

declare function importScripts(url: string): void;
/** The script that `typeset` loads defines it. */
declare const sojournMathJax: typeof MathJax;

const beside = (name: string): string => new URL(name, location.href).href;
const sheetJsScript = { url: beside("sheetjs.js") };
Object.assign(self, { sheetJsScript });

/** For each download under way, what ends it. */
export const downloads = new Map<number, (failure?: string) => void>();
let lastDownload = 0;

Object.assign(platform, {
  inspect: (value, brief) =>
    inspect(value, brief ? { breakLength: Infinity, depth: 1, maxArrayLength: 8 } : {}),
  pageAsset(name) {
    const request = new XMLHttpRequest();
    request.open("GET", beside(name), false);
    request.send();
    return request.responseText;
  },
  startThread(receive, fail) {
    const source = `self.sheetJsScript = ${JSON.stringify(sheetJsScript)}; importScripts(${JSON.stringify(beside("worker.js"))});`;
    const worker = new Worker(
      URL.createObjectURL(new Blob([source], { type: "text/javascript" })),
      { name: "sojourn-compute" },
    );
    worker.onmessage = ({ data }) => receive(data);
    worker.onerror = ({ message }) => fail(message);
    return { post: (request) => worker.postMessage(request), end: () => worker.terminate() };
  },
  typeset(tex) {
    if (!("sojournMathJax" in self)) importScripts(beside("mathjax.js"));
    return sojournMathJax.labelOf(tex, (reason) =>
      reject("The formula", `${quote(`$${tex}$`)} ${reason}`),
    );
  },
  async saveFigure(figure, path, options) {
    const file = checkFigureFile(figure, path, options);
    if (file.format === "pdf") needsNode("Saving a PDF", "Here you can save an .svg or a .png. ");
    const id = ++lastDownload;
    postMessage({ download: { ...file, id } } satisfies FromKernel);
    const failure = await new Promise<string | undefined>((resolve) => downloads.set(id, resolve));
    downloads.delete(id);
    if (failure) throw new Error(`The figure could not be drawn. ${failure}`);
  },
} satisfies Platform);
