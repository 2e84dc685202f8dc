import { figureHtml, Interrupted, pageHtml } from "@sojourn/widgets/internal";
import { onInterrupt } from "@sojourn/core/internal";
import type { Page } from "playwright-core";
import { findChromium, HOW_TO_GET_CHROMIUM, launchChromium } from "./chromium";

export class NoBrowser extends Error {
  override readonly name = "NoBrowser";

  constructor(readonly reason: string) {
    super(`Plotly needs a browser to draw a file. ${reason} ${HOW_TO_GET_CHROMIUM}`);
  }
}

/** Milliseconds for which the browser stays, in case another figure follows. */
const LINGER = 150;

let opened: Promise<Page> | undefined;
let closing: NodeJS.Timeout | undefined;
let queue: Promise<unknown> = Promise.resolve();

async function open(): Promise<Page> {
  const path = findChromium();
  if (!path) throw new NoBrowser("No Chromium was found.");
  const browser = await launchChromium(path).catch(() => {
    throw new NoBrowser(`${path} did not start.`);
  });
  const page = await browser.newPage({ offline: true });
  await page.setContent(pageHtml("Figure", figureHtml({ data: [], layout: {} })));
  return page;
}

function close(): void {
  void opened?.then((page) => page.context().browser()!.close()).catch(() => {});
  opened = undefined;
}

let interrupts = 0;
onInterrupt.add(() => (interrupts++, close()));

/** Runs `action` on a headless page that has Plotly. Calls take turns, and share one browser. */
export function onHeadlessPage<T>(action: (page: Page) => Promise<T>): Promise<T> {
  const asked = interrupts;
  const stopIfInterrupted = (): void => {
    if (asked !== interrupts) throw new Interrupted();
  };
  const result = queue
    .then(async () => {
      stopIfInterrupted();
      clearTimeout(closing);
      return action(await (opened ??= open()));
    })
    .finally(stopIfInterrupted);
  queue = result.then(() => (closing = setTimeout(close, LINGER)), close);
  return result;
}
