// `sojourn explore`: the explorer as a page, served on loopback. All its computing is in the browser.
import type { AnyModel } from "@sojourn/core";
import { draftOf, InputError, paperModel, readJson, reject } from "@sojourn/core/internal";
import {
  compileForExplorer,
  explorerHtml,
  MOST_UPLOAD_BYTES,
  pageHtml,
  platform,
} from "@sojourn/widgets/internal";
import { spawn } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { basename, resolve } from "node:path";
import { atPath } from "./files";
import { choosePort, LOOPBACK } from "./ports";
import { warn } from "./terminal";

const FIRST_PORT = 8890;

function bytesOf(path: string): Buffer {
  return atPath(path, () => {
    const { size } = statSync(path);
    if (size <= MOST_UPLOAD_BYTES) return readFileSync(path);
    return reject(
      JSON.stringify(path),
      `has ${Math.ceil(size / 2 ** 20)} MB, but the explorer reads ${MOST_UPLOAD_BYTES / 2 ** 20} at most. Compress it, or use sojourn fit and explore its model.`,
    );
  });
}

/** Whether a file is a model: by its extension, or by a JSON opening in any encoding. */
const isModel = (path: string, bytes: Buffer): boolean =>
  /\.jsonc?$/i.test(path) ||
  /^\W*?\{\s*("|\/[/*])/.test(bytes.toString("latin1", 0, 400).replaceAll("\0", ""));

function modelIn(path: string, bytes: Buffer): AnyModel {
  try {
    const { value, warnings } = readJson(bytes);
    warn([...warnings, ...draftOf(value).warnings]);
    return compileForExplorer(value).model;
  } catch (error) {
    throw error instanceof InputError ? error.at(path) : error;
  }
}

function openInBrowser(url: string): void {
  const openers: Record<string, string[]> = {
    darwin: ["open"],
    win32: ["rundll32", "url.dll,FileProtocolHandler"],
  };
  const [program, ...parts] = openers[process.platform] ?? ["xdg-open"];
  // The URL is also printed, so a failure here can be ignored.
  spawn(program, [...parts, url], { stdio: "ignore", detached: true })
    .on("error", () => {})
    .unref();
}

export async function exploreFile(
  path: string | undefined,
  flags: { port?: number; browser: boolean },
): Promise<void> {
  const bytes = path === undefined ? undefined : bytesOf(path);
  const orders =
    bytes && !isModel(path!, bytes) ? { name: basename(path!), url: "orders" } : undefined;
  const model = bytes && !orders ? modelIn(path!, bytes) : paperModel("a");
  const home = createHash("sha256")
    .update(path === undefined ? "" : resolve(path))
    .digest("hex");
  const start = { model, tab: orders ? "decide" : "compare", measure: "mean", orders, home };
  const page = pageHtml(orders?.name ?? model.name ?? "Sojourn", explorerHtml(start), {
    served: true,
  });

  // A secret path keeps out other users of this machine, and other sites in the browser.
  const root = `/${randomBytes(16).toString("hex")}/`;
  const files = new Map<string | undefined, [string, string | Buffer]>([
    [root, ["text/html; charset=utf-8", page]],
    [`${root}sheetjs.js`, ["text/javascript", platform.pageAsset("sheetjs.js")]],
  ]);
  if (orders) files.set(root + orders.url, ["application/octet-stream", bytes!]);
  const port = await choosePort(FIRST_PORT, flags.port);
  const server = createServer((request, response) => {
    const [type, body] = files.get(request.url) ?? [
      "text/plain",
      "Open the address that sojourn explore printed.",
    ];
    response
      .writeHead(files.has(request.url) ? 200 : 404, {
        "Content-Type": type,
        "Cache-Control": "no-store",
      })
      .end(body);
  });
  await once(server.listen(port, LOOPBACK), "listening");
  const url = `http://${LOOPBACK}:${port}${root}`;
  process.stdout.write(`The explorer is at ${url}\nPress Ctrl-C to stop it.\n`);
  if (flags.browser) openInBrowser(url);
}
