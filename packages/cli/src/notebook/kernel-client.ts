import { type Message, Wire } from "@sojourn/kernel/internal";
import { type Json } from "@sojourn/widgets/internal";
import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Dealer, Subscriber } from "zeromq";
import { Failure, onExit } from "../failure";
import { KERNEL_SCRIPT } from "../installation";
import { freePorts, LOOPBACK } from "../ports";

/** A request's reply, if it has one, and all that the kernel published for it. */
export interface Exchange {
  reply?: Json;
  published: Message[];
}

interface Pending extends Exchange {
  idle: boolean;
  settle(): void;
  fail(error: Error): void;
}

/** Starts a kernel process, and talks to it as a Jupyter front end does. */
export class KernelClient {
  onPublished?: (message: Message) => void;
  readonly process: ChildProcess;
  readonly shell = new Dealer({ linger: 0, sendTimeout: 0, sendHighWaterMark: 0 });
  readonly wire: Wire;
  readonly close: () => void;
  private readonly iopub = new Subscriber({ linger: 0 });
  private readonly pending = new Map<string, Pending>();
  private exitError?: Error;

  static async start(folder: string): Promise<KernelClient> {
    const client = new KernelClient(folder, await freePorts(5));
    try {
      // IOPub misses messages until the subscription is set up, so retry until a request completes.
      while (!(await Promise.race([client.request("kernel_info_request", {}), sleep(300)])));
      return client;
    } catch (error) {
      client.close();
      throw error;
    }
  }

  private constructor(folder: string, ports: number[]) {
    const key = randomUUID();
    const names = ["shell", "iopub", "control", "stdin", "hb"].map((name, k) => [
      `${name}_port`,
      ports[k],
    ]);
    const directory = mkdtempSync(join(tmpdir(), "sojourn-kernel-"));
    const file = join(directory, "connection.json");
    writeFileSync(
      file,
      JSON.stringify({
        transport: "tcp",
        ip: LOOPBACK,
        signature_scheme: "hmac-sha256",
        key,
        ...Object.fromEntries(names),
      }),
    );
    this.wire = new Wire(key);
    this.process = spawn(process.execPath, [KERNEL_SCRIPT, file], {
      cwd: folder,
      stdio: ["ignore", "ignore", "inherit"],
      env: { ...process.env, JPY_PARENT_PID: String(process.pid), SOJOURN_OWN_CLIENT: "1" },
    });
    this.close = onExit(() => {
      this.process.kill("SIGKILL");
      this.shell.close();
      this.iopub.close();
      rmSync(directory, { recursive: true, force: true });
    });
    this.process.on("exit", (code, signal) => {
      this.exitError = new Failure(
        `The kernel ended unexpectedly (${signal ?? `exit code ${code}`}).`,
      );
      for (const { fail } of this.pending.values()) fail(this.exitError);
    });
    this.shell.connect(`tcp://${LOOPBACK}:${ports[0]}`);
    this.iopub.connect(`tcp://${LOOPBACK}:${ports[1]}`);
    this.iopub.subscribe();
    void this.listen(this.shell);
    void this.listen(this.iopub);
  }

  /** Sends a message, and waits until the kernel is idle again. */
  request(type: string, content: Json, buffers: Uint8Array[] = []): Promise<Exchange> {
    const message = this.wire.compose(type, content, { buffers });
    return new Promise((resolve, fail) => {
      if (this.exitError) return fail(this.exitError);
      const entry: Pending = {
        published: [],
        idle: false,
        fail,
        settle: () => {
          if (!entry.idle || (type.endsWith("_request") && !entry.reply)) return;
          this.pending.delete(message.header.msg_id);
          resolve({ reply: entry.reply, published: entry.published });
        },
      };
      this.pending.set(message.header.msg_id, entry);
      this.shell.send(this.wire.encode(message)).catch(fail);
    });
  }

  execute(code: string): Promise<Exchange> {
    return this.request("execute_request", {
      code,
      silent: false,
      store_history: true,
      allow_stdin: false,
      stop_on_error: true,
    });
  }

  private async listen(socket: Dealer | Subscriber): Promise<void> {
    for await (const frames of socket) {
      const message = this.wire.decode(frames);
      if (!message) continue;
      if (socket === this.iopub) this.onPublished?.(message);
      const entry = this.pending.get(message.parent.msg_id ?? "");
      if (!entry) continue;
      if (socket === this.shell) entry.reply = message.content;
      else if (message.header.msg_type !== "status") entry.published.push(message);
      else entry.idle = message.content.execution_state === "idle";
      entry.settle();
    }
  }
}
