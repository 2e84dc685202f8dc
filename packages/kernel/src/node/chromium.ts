import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { Browser } from "playwright-core";

const NAMES = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "microsoft-edge",
];

const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export const HOW_TO_GET_CHROMIUM =
  "Install Chromium, Chrome or Edge, or set SOJOURN_CHROMIUM to its path.";

export function findChromium(): string | undefined {
  const {
    SOJOURN_CHROMIUM: chosen,
    PATH = "",
    PROGRAMFILES = "",
    "PROGRAMFILES(X86)": olderPrograms = "",
  } = process.env;
  const usual = [
    ...PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name))),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
    join(PROGRAMFILES, "Google", "Chrome", "Application", "chrome.exe"),
    join(olderPrograms, "Microsoft", "Edge", "Application", "msedge.exe"),
  ];
  return (chosen ? [chosen] : usual).find((path) => existsSync(path));
}

export async function launchChromium(executablePath: string): Promise<Browser> {
  const { chromium } = await import("playwright-core");
  return chromium.launch({
    executablePath,
    args: QUIET,
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
  });
}
