// The workers of a page: one runs an explorer's engine, and starts another for its workshop.
import type { Download, ExplorerState, Numbered } from "../explorer/contract";
import { Engine } from "../explorer/engine";
import type { StartThread } from "../explorer/remote";
import { settingsFrom } from "../explorer/settings";
import { workshop } from "../explorer/workshop/workshop";
import type { LiveData } from "../protocol/mime";

export interface ToWorker {
  start?: LiveData["explorer"];
  /** This very script. */
  source?: string;
  /** Whether that model only holds the place of an order file's. */
  blank?: boolean;
  message?: Numbered;
  bytes?: Uint8Array;
}

export interface FromWorker {
  changes?: Partial<ExplorerState>;
  download?: Download;
}

const WORKSHOP = "sojourn-workshop";

function threadsFrom(source: string): StartThread {
  const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  return (receive, fail) => {
    const worker = new Worker(url, { name: WORKSHOP });
    worker.onmessage = ({ data }) => receive(data);
    worker.onerror = ({ message }) => fail(message);
    return { post: (order) => worker.postMessage(order), end: () => worker.terminate() };
  };
}

function engine(post: (message: FromWorker) => void): (message: ToWorker) => void {
  let own: Engine;
  return ({ start, source, blank, message, bytes }) => {
    if (!start) return own.receive(message!, bytes);
    own = new Engine(
      settingsFrom(start),
      {
        defer: (action) => void setTimeout(action),
        startThread: threadsFrom(source!),
        publish: (changes) => post({ changes }),
        download: (download) => post({ download }),
      },
      { blank },
    );
    post({ changes: own.state });
    own.advance();
  };
}

const receive = (self.name === WORKSHOP ? workshop : engine)((message) => postMessage(message));
onmessage = ({ data }) => receive(data);
