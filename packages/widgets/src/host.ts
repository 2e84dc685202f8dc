import type { CellOutput, MimeBundle } from "./protocol/mime";
import type { Json } from "./protocol/json";

export interface Comm {
  readonly id: string;
  send(data: Json, buffers?: readonly Uint8Array[]): void;
  close(): void;
  onMessage?(data: Json, buffers: readonly Uint8Array[]): void;
  /** The other end has closed it. */
  onClose?(): void;
}

/** What figures and widgets need of a kernel. */
export interface Host {
  /** Identifies the request being served. */
  readonly request: string | undefined;
  display(bundle: MimeBundle): void;
  openComm(target: string, data: Json, metadata: Json, buffers: readonly Uint8Array[]): Comm;
  /** Runs `action` so that an interrupt stops it, with an error. */
  guard<T>(action: () => T): T;
  /** Runs `action` once waiting messages are read. The present request stays busy until then. */
  defer(action: () => void): void;
  /** Runs `action` with all that it prints or displays, now or later, going to `sink`. */
  capture<T>(sink: (output: CellOutput) => void, action: () => T): T;
  /** The user's source lines behind an error, and a function that undoes compiled names in text. */
  explain(error: unknown): { lines: string[]; asWritten(message: string): string };
  readonly interruptListeners: Set<() => void>;
}

let comms = 0;

/** Outside a kernel, widgets hold their state and run their callbacks, and displays print as text. */
export let host: Host = {
  request: undefined,
  display: (bundle) => console.log(bundle["text/plain"]),
  openComm: () => ({ id: String(++comms), send: () => {}, close: () => {} }),
  guard: (action) => action(),
  defer: (action) => void setTimeout(action),
  capture: (_sink, action) => action(),
  explain: () => ({ lines: [], asWritten: (message) => message }),
  interruptListeners: new Set(),
};

export function setHost(kernel: Host): void {
  host = kernel;
}
