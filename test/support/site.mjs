// The built site on loopback, under a sub-path, and what its JupyterLite needs to be driven.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { menu } from "./lab.mjs";

const PATH = "/papers/polling/";
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

/** It sends no header that a plain host would not. `missing` lists what was asked for and is not there. */
export async function serveSite(folder) {
  const missing = [];
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://site");
    const path = decodeURIComponent(pathname).replace(/\/$/, "/index.html");
    const body =
      path.startsWith(PATH) &&
      (await readFile(join(folder, path.slice(PATH.length))).catch(() => {}));
    if (!body) missing.push(path);
    response
      .writeHead(body ? 200 : 404, {
        "Content-Type": TYPES[extname(path)] ?? "application/octet-stream",
      })
      .end(body || "");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}${PATH}`,
    missing,
    stop: () => (server.closeAllConnections(), server.close()),
  };
}

/** Calls `action` with the open notebook's panel, in the page. */
export const inNotebook = (page, action, argument) =>
  page.evaluate(`(${action})(jupyterapp.shell.currentWidget, ${JSON.stringify(argument)})`);

export async function kernelReady(page) {
  await page.waitForFunction(
    () =>
      globalThis.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status ===
      "idle",
  );
}

/** Runs all the cells, and gives them as the notebook would be saved. */
export async function runAll(page) {
  await kernelReady(page);
  await menu(page, "Edit", "Clear Outputs of All Cells");
  await page.evaluate(() => globalThis.jupyterapp.commands.execute("notebook:run-all-cells"));
  return inNotebook(page, (panel) => panel.model.toJSON().cells);
}

/** Adds a cell to the open notebook and runs it. Gives its outputs. */
export function runCell(page, source) {
  return inNotebook(
    page,
    async ({ content, model }, text) => {
      model.sharedModel.addCell({ cell_type: "code", source: text });
      content.activeCellIndex = model.cells.length - 1;
      await globalThis.jupyterapp.commands.execute("notebook:run-cell");
      return content.activeCell.model.toJSON().outputs;
    },
    source,
  );
}

export const textOf = (outputs) =>
  outputs
    .map((output) =>
      [output.data?.["text/plain"] ?? output.text ?? output.traceback.join("\n")].flat().join(""),
    )
    .join("\n");
