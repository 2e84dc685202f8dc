// The script of an exported page. It draws the figures, and runs each explorer's engine in a worker.
import type { Download, ExplorerState, Link } from "../explorer/contract";
import type { PageExplorer } from "../protocol/mime";
import { mountExplorer } from "./explorer/explorer";
import { browserStore } from "./draft-stores";
import { pictureOf, storedPicture } from "./pictures";
import { Plot } from "./plot";
import type { FromWorker, ToWorker } from "./worker";

const storedScript = (name: string): string | undefined =>
  document.querySelector(`script#sojourn-${name}`)?.textContent;

function startExplorer(
  node: HTMLElement,
  { orders, home, ...start }: PageExplorer,
  place: number,
): void {
  const sheetJs = storedScript("sheetjs");
  const script = sheetJs ? { text: sheetJs } : { url: new URL("sheetjs.js", location.href) };
  const source = `self.sheetJsScript = ${JSON.stringify(script)};${storedScript("worker")}`;
  const worker = new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
  const post = (message: ToWorker): void => worker.postMessage(message);
  const changeListeners = new Set<() => void>();
  const downloadListeners = new Set<(file: Download) => void>();
  const listen = <T>(listeners: Set<T>, listener: T): (() => void) => {
    listeners.add(listener);
    return () => void listeners.delete(listener);
  };
  let state: ExplorerState | undefined;
  const link: Link = {
    state: () => state!,
    onChange: (listener) => listen(changeListeners, listener),
    onDownload: (listener) => listen(downloadListeners, listener),
    send: (message, bytes) => post({ message, bytes }),
    connected: () => true,
    canExport: false,
  };
  worker.onerror = ({ message }) =>
    state ?? node.append(`The explorer could not start: ${message}`);
  worker.onmessage = ({ data: { changes, download } }: MessageEvent<FromWorker>) => {
    if (download) return downloadListeners.forEach((listener) => listener(download));
    const first = !state;
    state = { ...state!, ...changes };
    for (const listener of changeListeners) listener();
    if (!first) return;
    mountExplorer(node, {
      link,
      store: browserStore(home ?? `${location.pathname}#${place}`),
      orders:
        orders &&
        fetch(orders.url).then(async (response) => new File([await response.blob()], orders.name)),
    });
  };
  post({ start, source, blank: Boolean(orders) });
}

for (const [place, node] of document.querySelectorAll<HTMLElement>("[data-sojourn]").entries()) {
  const data = JSON.parse(node.firstElementChild!.textContent!);
  node.replaceChildren();
  if (node.dataset.sojourn === "explorer") startExplorer(node, data, place);
  else void new Plot(node).draw(data);
}

// A headless browser calls these to render figures to images.
Object.assign(globalThis, { pictureOf, storedPicture });
