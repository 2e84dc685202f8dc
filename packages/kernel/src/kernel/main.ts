// The kernel's process: node main.js CONNECTION_FILE
import {
  describeError,
  type Host,
  type Json,
  serveWidgetStates,
  setHost,
} from "@sojourn/widgets/internal";
import { useThreads } from "@sojourn/parallel/internal";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import "../internal";
import { Cells } from "./cells";
import { Comms } from "./comms";
import { Handler } from "./handler";
import { kernelInfo } from "./info";
import { Interrupts } from "./interrupts";
import { giveUp, SocketBridge } from "./socket-bridge";
import { provideModules } from "./modules";
import { showProgress } from "./progress";
import { providePrompts } from "./prompt";
import { Publisher } from "./publisher";
import { Server, type Services } from "./server";
import { asWritten, tracebackOf } from "./traceback";

const readJson = (path: string): Json => JSON.parse(readFileSync(path, "utf8"));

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
function reportStray(error: unknown): void {
  console.error(describeError(error).traceback.join("\n"));
}

/** tslab's own `display` writes through a variable of its module. */
function serveTslabDisplay(publisher: Publisher): void {
  createRequire(__filename)("tslab/dist/jupyter").lastWriteDisplayData = (
    content: Json,
    update: boolean,
  ): void => publisher.send(update ? "update_display_data" : "display_data", content);
}

function main(connectionFile: string): void {
  const root = join(__dirname, "..", "..");
  const info = kernelInfo(String(readJson(join(root, "package.json")).version));
  const bridge = new SocketBridge(readJson(connectionFile), info);
  const interrupts = new Interrupts(bridge);
  // Enough to reach back to the cell from deep inside a solver.
  Error.stackTraceLimit = 60;
  provideModules(root);
  useThreads();
  const publisher = new Publisher(bridge);
  const comms = new Comms(publisher);
  const cells = new Cells(interrupts, providePrompts(bridge, publisher));
  const handler = new Handler(cells, publisher, interrupts);
  const services = { bridge, info, publisher, comms, interrupts, handler };
  const server = new Server(services);
  bridge.onRequest = (channel, message) => server.receive(channel, message);
  setHost(hostOf(services, cells));
  comms.targets.set("jupyter.widget.control", serveWidgetStates);

  publisher.takeOverStreams();
  showProgress(publisher);
  serveTslabDisplay(publisher);
  process.on("uncaughtException", reportStray).on("unhandledRejection", reportStray);
}

try {
  main(process.argv[2]);
} catch (error) {
  giveUp((error as Error).message);
}
