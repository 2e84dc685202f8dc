// An explorer whose engine runs in a web worker, for where there is no TypeScript kernel.
import type { AnyModel } from "@sojourn/core";
import type { Download, ExplorerState, Link } from "../explorer/contract";
import type { PageExplorer } from "../protocol/mime";
import { browserStore } from "./draft-stores";
import { mountExplorer } from "./explorer/explorer";
import type { FromWorker, ToWorker } from "./worker";

export interface Surroundings {
  /** The worker's script, and SheetJS's. Without that, it is fetched from beside the page. */
  worker: string;
  sheetJs?: string;
  /** The key of the user's work in the browser's storage. */
  home: string;
  /** Called with each new valid model. */
  onModel?(model: AnyModel): void;
  onFailure?(reason: string): void;
}

export interface WorkerExplorer {
  load(model: AnyModel): void;
  close(): void;
}

export function startExplorer(
  node: HTMLElement,
  { orders, linkable, ...start }: PageExplorer,
  { worker: code, sheetJs, home, onModel, onFailure }: Surroundings,
): WorkerExplorer {
  const script = sheetJs ? { text: sheetJs } : { url: new URL("sheetjs.js", location.href) };
  const source = `self.sheetJsScript = ${JSON.stringify(script)};${code}`;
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
    canLink: linkable,
  };
  let unmount: (() => void) | undefined;
  const fail = onFailure ?? ((reason) => node.append(`The explorer could not start: ${reason}`));
  worker.onerror = ({ message }) => state ?? fail(message);
  worker.onmessage = ({
    data: { changes, download, model, failure },
  }: MessageEvent<FromWorker>) => {
    if (failure) return (worker.terminate(), fail(failure));
    if (model) return onModel?.(model);
    if (download) return downloadListeners.forEach((listener) => listener(download));
    const first = !state;
    state = { ...state!, ...changes };
    for (const listener of changeListeners) listener();
    if (!first) return;
    unmount = mountExplorer(node, {
      link,
      store: browserStore(home),
      orders:
        orders &&
        fetch(orders.url).then(async (response) => new File([await response.blob()], orders.name)),
    });
  };
  post({ start, source, blank: Boolean(orders), announces: Boolean(onModel) });
  return { load: (model) => post({ model }), close: () => (unmount?.(), worker.terminate()) };
}
