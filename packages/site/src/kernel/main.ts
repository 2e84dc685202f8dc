// The kernel's worker. It handles cells as the kernel in Node does, with the same code.
import "./typescript-system";
import {
  assemble,
  type Channel,
  Composer,
  Interrupts,
  kernelInfo,
  type Message,
  mountTypes,
  Publisher,
  reportStray,
} from "@sojourn/kernel/portable";
import * as core from "@sojourn/orders";
import * as widgets from "@sojourn/widgets";
import { format } from "node-inspect-extracted";
import type { FromKernel, ToKernel } from "../messages";
import { DRIVE, putFile } from "./files";
import * as fs from "./node/fs";
import { needsNode, packages } from "./node/modules";
import * as path from "./node/path";
import { downloads } from "./platform";

declare const VERSION: string;

const post = (message: FromKernel): void => postMessage(message);

/** JupyterLite routes a message by the session in its header, which must be a client's. */
let session: unknown;
function send(channel: Channel, { header, parent, metadata, content, buffers }: Message): void {
  const own = { ...header, session: parent.session ?? session };
  // As on a socket, only what JSON holds is sent.
  const copy = JSON.parse(JSON.stringify(content));
  // JupyterLab would show a cell that was not run with the number of the last one that was.
  if (copy.status === "aborted") copy.execution_count = null;
  post({
    message: { channel, header: own, parent_header: parent, metadata, content: copy, buffers },
  });
}

/** An object whose members say that they need Node, apart from its `own`. */
const orNeedsNode = (name: string, own: object = {}): object =>
  new Proxy(own, {
    has: (_, key) => typeof key === "string" && !["then", "default"].includes(key),
    get: (target, key) =>
      key in target || typeof key === "symbol" || ["then", "__esModule"].includes(key)
        ? Reflect.get(target, key)
        : () => needsNode(`${name}'s ${key}`),
  });

packages
  .set("sojourn/core", core)
  .set("sojourn/widgets", widgets)
  .set("fs", orNeedsNode("node:fs", { ...fs, default: fs, __esModule: true }))
  .set(
    "fs/promises",
    orNeedsNode("node:fs/promises", { ...fs.promises, default: fs.promises, __esModule: true }),
  )
  .set("path", path);
mountTypes("/sojourn", "/node-types");

const bridge = { wire: new Composer(), send };
const publisher = new Publisher(bridge);
const interrupts = new Interrupts(
  (action) => (action(), true),
  () => post({ interrupted: true }),
);
const prompt = (): never =>
  needsNode("Asking for input", "A textBox() from sojourn/widgets works here. ");
const extras = {
  prompt,
  input: prompt,
  process: new Proxy({}, { get: () => needsNode("process") }),
  Buffer: new Proxy({}, { get: () => needsNode("Buffer", "Use a Uint8Array. ") }),
};
const server = assemble({ bridge, info: kernelInfo(VERSION), publisher, interrupts, extras });

const STREAMS = {
  log: "stdout",
  info: "stdout",
  debug: "stdout",
  dir: "stdout",
  table: "stdout",
  warn: "stderr",
  error: "stderr",
};
for (const [method, name] of Object.entries(STREAMS)) {
  const print = (...parts: unknown[]): void =>
    publisher.output({ output_type: "stream", name, text: `${format(...parts)}\n` });
  Object.assign(console, { [method]: print });
}
addEventListener("error", (event) => (event.preventDefault(), reportStray(event.error)));
addEventListener(
  "unhandledrejection",
  (event) => (event.preventDefault(), reportStray(event.reason)),
);

onmessage = ({ data: { message, files = [], interrupt, downloaded } }: MessageEvent<ToKernel>) => {
  for (const [name, bytes] of files) putFile(`${DRIVE}/${name}`, bytes);
  if (interrupt) interrupts.raise();
  if (downloaded) downloads.get(downloaded.id)?.(downloaded.failure);
  if (!message) return;
  const { channel, parent_header: parent, buffers = [], ...rest } = message;
  session = rest.header.session;
  const asBytes = (part: ArrayBufferView | ArrayBuffer): Uint8Array =>
    ArrayBuffer.isView(part)
      ? new Uint8Array(part.buffer, part.byteOffset, part.byteLength)
      : new Uint8Array(part);
  server.receive(channel, { ...rest, parent, identities: [], buffers: buffers.map(asBytes) });
};
