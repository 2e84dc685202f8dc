// Puts a kernel together, on any transport: sockets in Node, or a web worker's messages.
import {
  describeError,
  type Host,
  type Json,
  serveWidgetStates,
  setHost,
} from "@sojourn/widgets/internal";
import { Cells } from "./cells";
import { Comms } from "./comms";
import { Handler } from "./handler";
import type { Interrupts } from "./interrupts";
import { showProgress } from "./progress";
import type { Publisher } from "./publisher";
import { Server, type Services } from "./server";
import { asWritten, tracebackOf } from "./traceback";
import type { Transport } from "./transport";

function hostOf({ publisher, comms, interrupts }: Services, { sources }: Cells): Host {
  const { requests } = publisher;
  return {
    get request() {
      return requests.getStore()?.header.msg_id;
    },
    display: (data) => publisher.output({ output_type: "display_data", data, metadata: {} }),
    openComm: (...parts) => comms.open(...parts),
    guard: (action) => interrupts.guard(action),
    defer(action) {
      const done = new Promise<void>((resolve) => setImmediate(resolve))
        .then(action)
        .catch(reportStray);
      // A request that has ended is never looked at again, so its list must not grow.
      const holds = requests.getStore()?.holds;
      if (holds?.push(done)) {
        void done.then(() => holds.includes(done) && holds.splice(holds.indexOf(done), 1));
      }
    },
    capture: (sink, action) =>
      requests.run({ header: {}, holds: [], ...requests.getStore(), sink }, action),
    explain: (error) => ({ asWritten, lines: tracebackOf(sources.placesOf(error)) }),
    interruptListeners: interrupts.listeners,
  };
}

/** An error that no cell waits for, as from a timer, is printed, and the kernel lives on. */
export function reportStray(error: unknown): void {
  console.error(describeError(error).traceback.join("\n"));
}

export interface Parts {
  bridge: Transport;
  info: Json;
  publisher: Publisher;
  interrupts: Interrupts;
  /** Globals that only cells have. */
  extras: Record<string, unknown>;
}

export function assemble({ extras, ...parts }: Parts): Server {
  const { publisher, interrupts } = parts;
  // Enough to reach back to the cell from deep inside a solver.
  Error.stackTraceLimit = 60;
  const comms = new Comms(publisher);
  const cells = new Cells(interrupts, extras);
  const services = { ...parts, comms, handler: new Handler(cells, publisher, interrupts) };
  setHost(hostOf(services, cells));
  comms.targets.set("jupyter.widget.control", serveWidgetStates);
  showProgress(publisher);
  return new Server(services);
}
