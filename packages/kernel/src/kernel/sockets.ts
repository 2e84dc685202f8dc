// The thread that holds the kernel's sockets. It answers heartbeats and control requests by itself,
// so that a busy kernel is still seen to live, and can be interrupted and shut down.
import type { Json } from "@sojourn/widgets/json";
import { join } from "node:path";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { Publisher, Reply, Router } from "zeromq";
import type { Channel, Message } from "./transport";
import { Wire } from "./wire";
import { CLOSED, isStuck, REPLIES, requestStop } from "./termination";
import type { FromSockets, Outgoing, SocketsData } from "./socket-bridge";

const { connection, flags, info, replies } = workerData as SocketsData;
const wire = new Wire(connection.key, connection.signature_scheme);
const tell = (event: FromSockets): void => parentPort!.postMessage(event);

/** The time allowed for the last messages to be sent; GRACE_MS is for the main thread to stop. */
const FLUSH_MS = 30;
const GRACE_MS = 500;
const PARENT_POLL_MS = 500;

// No burst is dropped, and a send never waits.
const options = { sendHighWaterMark: 0, sendTimeout: 0, linger: 0 };
const sockets = {
  shell: new Router(options),
  control: new Router(options),
  stdin: new Router(options),
  iopub: new Publisher(options),
  hb: new Reply(options),
};

function send(channel: Channel, frames: readonly Uint8Array[]): void {
  if (!sockets[channel].closed) sockets[channel].send([...frames]).catch(() => {});
}

let ignoreSigintUntil = 0;

function interrupt(): void {
  requestStop(flags);
  tell({ type: "interrupt" });
}

/** Frees a cell blocked on a child process, by SIGINT to the kernel's own process group. */
function interruptChildren(): void {
  if (!isStuck(flags) || process.platform === "win32") return;
  ignoreSigintUntil = performance.now() + GRACE_MS;
  try {
    process.kill(-process.pid, "SIGINT");
  } catch {
    // The kernel is not the leader of a process group.
  }
}

function quit(code: number): void {
  requestStop(flags);
  setTimeout(() => tell({ type: "quit", code }), FLUSH_MS);
  setTimeout(() => process.kill(process.pid, "SIGKILL"), 4 * GRACE_MS);
}

/** The reply to a control request that needs nothing of the main thread. */
function answer({ header, content }: Message): Json | undefined {
  switch (header.msg_type) {
    case "kernel_info_request":
      return info;
    case "interrupt_request":
      interrupt();
      setTimeout(interruptChildren, GRACE_MS);
      return {};
    case "shutdown_request":
      quit(0);
      return { restart: content.restart === true };
    default:
      return undefined;
  }
}

function control(frames: Buffer[]): void {
  const message = wire.decode(frames);
  if (!message) return;
  const reply = answer(message);
  if (!reply) return tell({ type: "request", channel: "control", frames });
  const parts = { parent: message.header, identities: [Buffer.from("status")] };
  const status = (state: string): void =>
    send("iopub", wire.encode(wire.compose("status", { execution_state: state }, parts)));
  status("busy");
  send("control", wire.encode(wire.reply(message, reply)));
  status("idle");
}

/** Ends the kernel if whoever started it is gone, so that it is never left behind. */
function followParent(): void {
  const parent = process.platform === "win32" ? process.ppid : Number(process.env.JPY_PARENT_PID);
  if (!(parent > 1)) return;
  const direct = process.ppid === parent;
  const isGone = (): boolean => {
    try {
      // A zombie parent still accepts signals, so also check whether the parent has changed.
      return !process.kill(parent, 0) || (direct && process.ppid !== parent);
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === "ESRCH";
    }
  };
  const watch = setInterval(() => isGone() && (clearInterval(watch), quit(1)), PARENT_POLL_MS);
}

async function listen(
  socket: Router | Reply,
  receive: (frames: Buffer[]) => unknown,
): Promise<void> {
  for await (const frames of socket) await receive(frames);
}

async function main(): Promise<void> {
  const { transport, ip } = connection;
  for (const [name, socket] of Object.entries(sockets)) {
    await socket.bind(
      `${transport}://${ip}${transport === "ipc" ? "-" : ":"}${connection[`${name}_port`]}`,
    );
  }
  new Worker(join(__dirname, "signals.js")).on(
    "message",
    () => performance.now() > ignoreSigintUntil && interrupt(),
  );
  followParent();
  await Promise.all([
    listen(sockets.hb, (frames) => sockets.hb.send(frames).catch(() => {})),
    listen(sockets.control, control),
    listen(sockets.shell, (frames) => tell({ type: "request", channel: "shell", frames })),
    listen(sockets.stdin, (frames) => {
      replies.postMessage(frames);
      Atomics.add(flags, REPLIES, 1);
      Atomics.notify(flags, REPLIES);
    }),
  ]);
}

function close(): void {
  for (const socket of Object.values(sockets)) socket.close();
  setTimeout(() => {
    Atomics.store(flags, CLOSED, 1);
    Atomics.notify(flags, CLOSED);
  }, FLUSH_MS);
}

parentPort!.on("message", (order: Outgoing | "close") =>
  order === "close" ? close() : send(order.channel, order.frames),
);
main().catch(({ message }: Error) => tell({ type: "failure", message }));
