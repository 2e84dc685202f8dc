import { spawn } from "node:child_process";
import { once } from "node:events";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { MAIN } from "./command";
import { startBrowser, watchedPage } from "./lab.mjs";

/** Gives a function that runs `sojourn explore` on a file, with nothing on the PATH and so no Python, and opens its page. */
export function useStandalone() {
  let browser, page, server;
  beforeAll(async () => (browser = await startBrowser()));
  afterAll(() => browser.close());
  afterEach(async () => {
    server?.kill();
    expect(page?.faults ?? []).toEqual([]);
    await page?.close();
  });
  return async (path, viewport = { width: 1366, height: 768 }) => {
    server = spawn(process.execPath, [MAIN, "explore", path], { env: { PATH: "" } });
    const [url] = /http:\/\/127\.0\.0\.1:\d+\/\w+\//.exec(await once(server.stdout, "data"));
    page = await watchedPage(browser, { viewport });
    page.on("pageerror", ({ message }) => page.faults.push(message));
    await page.goto(url);
    return page;
  };
}
