// The kernel's process: node kernel.js CONNECTION_FILE
import { useThreads } from "@sojourn/parallel/crew";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Host } from "../host";
import { describeError, serveWidgetStates, setHost } from "../internal";
import { type Json, Wire } from "../protocol/wire";
import { Comms } from "./comms";
import { Handler } from "./handler";
import { Interrupts } from "./interrupts";
import { provideModules } from "./modules";
import { showProgress } from "./progress";
import { Publisher } from "./publisher";
import { Server, type Services } from "./server";

const readJson = (path: string): Json => JSON.parse(readFileSync(path, "utf8"));

function hostOf({ publisher, comms, interrupts }: Services): Host {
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

/** Ends the kernel if whoever started it is gone, so that it is never left behind. */
function followParent(): void {
  const parent = process.platform === "win32" ? process.ppid : Number(process.env.JPY_PARENT_PID);
  if (!(parent > 1)) return;
  setInterval(() => {
    try {
      process.kill(parent, 0);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ESRCH") process.exit(1);
    }
  }, 1000).unref();
}

async function main(connectionFile: string): Promise<void> {
  const root = join(__dirname, "..", "..");
  const interrupts = new Interrupts();
  provideModules(root);
  useThreads();
  const wire = new Wire(String(readJson(connectionFile).key ?? ""));
  const publisher = new Publisher(wire, (frames) => void server.iopub.send(frames));
  const comms = new Comms(publisher);
  const handler = Handler.create(
    String(readJson(join(root, "package.json")).version),
    publisher,
    interrupts,
  );
  const services = { wire, publisher, comms, interrupts, handler };
  const server: Server = new Server(services, connectionFile);
  setHost(hostOf(services));
  comms.targets.set("jupyter.widget.control", serveWidgetStates);
  await server.init();

  publisher.takeOverStreams();
  showProgress(publisher);
  serveTslabDisplay(publisher);
  process.on("uncaughtException", reportStray).on("unhandledRejection", reportStray);
  followParent();
}

main(process.argv[2]).catch((error: Error) => {
  console.error(`The Sojourn kernel could not start: ${error.message}`);
  process.exit(1);
});
