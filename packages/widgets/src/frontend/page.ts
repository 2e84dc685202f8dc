// The script of an exported page. It draws the figures, and runs each explorer's engine in a worker.
import type { PageExplorer } from "../protocol/mime";
import { explorerIn } from "./links";
import { pictureOf, storedPicture } from "./pictures";
import { Plot } from "./plot";
import { startExplorer } from "./worker-explorer";

const storedScript = (name: string): string | undefined =>
  document.querySelector(`script#sojourn-${name}`)?.textContent;

function showExplorer(node: HTMLElement, given: PageExplorer, place: number): void {
  const scripts = { worker: storedScript("worker")!, sheetJs: storedScript("sheetjs") };
  const home = given.home ?? `${location.pathname}#${place}`;
  if (given.linkable) addEventListener("hashchange", () => location.reload());
  if (!given.linkable || location.hash.length < 2) {
    return void startExplorer(node, given, { ...scripts, home });
  }
  const onFailure = (reason: string): void => {
    const note = Object.assign(document.createElement("div"), {
      className: "sojourn-error",
      role: "alert",
    });
    note.textContent = `This link's model cannot be shown. ${reason}`;
    node.append(note);
  };
  try {
    const linked = { ...explorerIn(location.hash), linkable: true };
    startExplorer(node, linked, { ...scripts, home, onFailure });
  } catch (error) {
    onFailure((error as Error).message);
  }
}

function drawSojourn(): void {
  for (const [place, node] of document.querySelectorAll<HTMLElement>("[data-sojourn]").entries()) {
    const json = node.querySelector(":scope > script")?.textContent;
    if (!json) continue;
    node.replaceChildren();
    if (node.dataset.sojourn === "explorer") showExplorer(node, JSON.parse(json), place);
    else void new Plot(node).draw(JSON.parse(json));
  }
}

drawSojourn();
// Another tool's page calls the first for each later figure. A headless browser calls the others.
Object.assign(globalThis, { drawSojourn, pictureOf, storedPicture });
