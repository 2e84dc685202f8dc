// A page's web workers: one runs an explorer's engine, and starts another as its compute worker.
import type { AnyModel } from "@sojourn/core";
import type { Download, ExplorerState, NumberedAction } from "../explorer/contract";
import { Engine } from "../explorer/engine";
import type { StartThread } from "../explorer/worker-client";
import { settingsFrom } from "../explorer/settings";
import { computeWorker } from "../explorer/compute/worker";
import type { LiveData } from "../protocol/mime";

export interface ToWorker {
  start?: LiveData["explorer"];
  /** The source of this script, from which the compute worker is started. */
  source?: string;
  /** Whether `start.model` is only a placeholder until an order file has been read. */
  blank?: boolean;
  /** Whether each new valid model is sent back. */
  announces?: boolean;
  /** Replaces the model. */
  model?: AnyModel;
  message?: NumberedAction;
  bytes?: Uint8Array;
}

export interface FromWorker {
  changes?: Partial<ExplorerState>;
  download?: Download;
  model?: AnyModel;
  /** Why the engine did not start. */
  failure?: string;
}

const COMPUTE_WORKER = "sojourn-compute";

function threadsFrom(source: string): StartThread {
  const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  return (receive, fail) => {
    const worker = new Worker(url, { name: COMPUTE_WORKER });
    worker.onmessage = ({ data }) => receive(data);
    worker.onerror = ({ message }) => fail(message);
    return { post: (request) => worker.postMessage(request), end: () => worker.terminate() };
  };
}

function engine(post: (message: FromWorker) => void): (message: ToWorker) => void {
  let own: Engine;
  function begin({ start, source, blank, announces }: ToWorker): void {
    const host = {
      defer: (action: () => void) => void setTimeout(action),
      startThread: threadsFrom(source!),
      publish: (changes: Partial<ExplorerState>) => post({ changes }),
      download: (download: Download) => post({ download }),
      announce: () => announces && post({ model: own.editor.model }),
    };
    own = new Engine(settingsFrom(start!), host, { blank });
    post({ changes: own.state });
    own.advance();
  }
  return (given) => {
    if (given.model) return own.load(given.model);
    if (!given.start) return own.receive(given.message!, given.bytes);
    try {
      begin(given);
    } catch (error) {
      post({ failure: (error as Error).message });
    }
  };
}

const receive = (self.name === COMPUTE_WORKER ? computeWorker : engine)((message) =>
  postMessage(message),
);
onmessage = ({ data }) => receive(data);
