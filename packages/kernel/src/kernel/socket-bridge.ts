import type { Json } from "@sojourn/widgets/internal";
import { getHashes } from "node:crypto";
import { writeSync } from "node:fs";
import { join } from "node:path";
import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
} from "node:worker_threads";
import type { Channel, Message } from "./transport";
import { Wire } from "./wire";
import { CLOSED, PENDING, REPLIES, sharedFlags } from "./termination";

/** The contents of Jupyter's connection file. */
export interface Connection {
  transport: string;
  ip: string;
  key: string;
  signature_scheme: string;
  [port: string]: string | number;
}

export interface SocketsData {
  connection: Connection;
  flags: Int32Array;
  info: Json;
  /** Carries the messages from the stdin socket. */
  replies: MessagePort;
}

export interface Outgoing {
  channel: Channel;
  frames: Uint8Array[];
}

export type FromSockets =
  | ({ type: "request" } & Outgoing)
  | { type: "interrupt" }
  | { type: "quit"; code: number }
  | { type: "failure"; message: string };

/** Writes `reason` to the real stderr, which Jupyter logs, and exits. */
export function giveUp(reason: string): never {
  writeSync(2, `The Sojourn kernel cannot go on: ${reason}\n`);
  return process.exit(1);
}

const buffersOf = (frames: readonly Uint8Array[]): Buffer[] =>
  frames.map(({ buffer, byteOffset, length }) => Buffer.from(buffer, byteOffset, length));

/** The main thread's link to the worker thread that owns the sockets. */
export class SocketBridge {
  readonly wire: Wire;
  readonly flags = sharedFlags();
  onRequest?: (channel: Channel, message: Message) => void;
  onInterrupt?: () => void;
  private readonly worker: Worker;
  private readonly stdin = new MessageChannel();

  constructor(given: Json, info: Json) {
    const defaults = {
      transport: "tcp",
      ip: "127.0.0.1",
      key: "",
      signature_scheme: "hmac-sha256",
    };
    const connection = { ...defaults, ...given } as Connection;
    const { key, signature_scheme: scheme } = connection;
    if (key && !getHashes().some((hash) => scheme.replaceAll("_", "-") === `hmac-${hash}`)) {
      giveUp(
        `signature_scheme is ${JSON.stringify(scheme)}, which Node does not have. Use "hmac-sha256".`,
      );
    }
    this.wire = new Wire(key, scheme);
    const replies = this.stdin.port2;
    const workerData: SocketsData = { connection, flags: this.flags, info, replies };
    this.worker = new Worker(join(__dirname, "sockets.js"), {
      workerData,
      transferList: [replies],
    });
    // zeromq aborts the process if its thread is torn down with a socket open.
    process.on("exit", () => {
      this.worker.postMessage("close");
      Atomics.wait(this.flags, CLOSED, 0, 1000);
    });
    this.worker.on("error", ({ message }) => giveUp(message));
    this.worker.on("message", (event: FromSockets) => {
      if (event.type === "failure") giveUp(event.message);
      if (event.type === "quit") process.exit(event.code);
      if (event.type === "interrupt") return this.onInterrupt?.();
      const message = this.wire.decode(buffersOf(event.frames));
      if (message) this.onRequest?.(event.channel, message);
    });
  }

  send(channel: Channel, message: Message): void {
    // A small Buffer is a view of a large pool, all of which would be copied.
    const frames = this.wire
      .encode(message)
      .map((frame) => (frame.length < frame.buffer.byteLength ? new Uint8Array(frame) : frame));
    this.worker.postMessage({ channel, frames } satisfies Outgoing);
  }

  /** Sends an input_request, and blocks until its reply. Gives nothing on an interrupt. */
  ask(request: Message): Message | undefined {
    const { flags, stdin, wire } = this;
    while (receiveMessageOnPort(stdin.port1));
    this.send("stdin", request);
    while (Atomics.load(flags, PENDING) === 0) {
      const seen = Atomics.load(flags, REPLIES);
      const frames = receiveMessageOnPort(stdin.port1)?.message as Uint8Array[] | undefined;
      const reply = frames && wire.decode(buffersOf(frames));
      if (reply?.header.msg_type === "input_reply") return reply;
      if (!frames) Atomics.wait(flags, REPLIES, seen, 100);
    }
    return undefined;
  }
}
