// The kernel's process: node main.js CONNECTION_FILE
import type { Json } from "@sojourn/widgets/internal";
import { useThreads } from "@sojourn/parallel/internal";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { StringDecoder } from "node:string_decoder";
import "../internal";
import { assemble, reportStray } from "./assemble";
import { kernelInfo } from "./info";
import { Interrupts } from "./interrupts";
import { provideModules } from "./packages";
import { providePrompts } from "./prompt";
import { Publisher } from "./publisher";
import { giveUp, SocketBridge } from "./socket-bridge";
import { staticOutputs } from "./static-outputs";
import { interruptibleRunner, PENDING } from "./termination";

const readJson = (path: string): Json => JSON.parse(readFileSync(path, "utf8"));

/** tslab's own `display` writes through a variable of its module. */
function serveTslabDisplay(publisher: Publisher): void {
  createRequire(__filename)("tslab/dist/jupyter").lastWriteDisplayData = (
    content: Json,
    update: boolean,
  ): void => publisher.send(update ? "update_display_data" : "display_data", content);
}

/** Sends whatever is written to the process's own streams to the cell that wrote it. */
function takeOverStreams(publisher: Publisher): void {
  for (const name of ["stdout", "stderr"] as const) {
    const decoder = new StringDecoder();
    process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      publisher.output({
        output_type: "stream",
        name,
        text: typeof chunk === "string" ? chunk : decoder.write(chunk),
      });
      const done = rest.at(-1);
      if (typeof done === "function") process.nextTick(done);
      return true;
    };
  }
}

function main(connectionFile: string): void {
  const root = join(__dirname, "..", "..");
  const info = kernelInfo(String(readJson(join(root, "package.json")).version));
  const bridge = new SocketBridge(readJson(connectionFile), info);
  const { flags } = bridge;
  const interrupts = new Interrupts(interruptibleRunner(flags), () =>
    Atomics.store(flags, PENDING, 0),
  );
  bridge.onInterrupt = () => Atomics.load(flags, PENDING) === 1 && interrupts.raise();
  provideModules(root);
  useThreads();
  const publisher = new Publisher(bridge, staticOutputs());
  const extras = providePrompts(bridge, publisher);
  const server = assemble({ bridge, info, publisher, interrupts, extras });
  bridge.onRequest = (channel, message) => server.receive(channel, message);
  takeOverStreams(publisher);
  serveTslabDisplay(publisher);
  process.on("uncaughtException", reportStray).on("unhandledRejection", reportStray);
}

try {
  main(process.argv[2]);
} catch (error) {
  giveUp((error as Error).message);
}
