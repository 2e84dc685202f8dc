// A kernel as JupyterLite sees it. It passes every message on to a worker, which it can replace.
import type { FromKernel, LabMessage, ToKernel } from "../messages";
import { type Contents, Drive } from "./drive";

export interface KernelOptions {
  id: string;
  name: string;
  /** The notebook's folder. */
  location: string;
  sendMessage(message: LabMessage): void;
}

export interface Page {
  script: string;
  contents: Contents;
  download(file: object): Promise<unknown>;
}

/** How long a worker has to hear an interrupt, before it is taken to be stuck. */
const PATIENCE_MS = 1500;

const RESTARTED =
  "A browser can stop running code only by restarting the kernel, so its variables and widgets are gone. Run the earlier cells again.";

export class WorkerKernel {
  readonly id: string;
  readonly name: string;
  readonly location: string;
  readonly ready = Promise.resolve();
  isDisposed = false;
  private readonly onDisposed: (() => void)[] = [];
  readonly disposed = { connect: (listener: () => void) => void this.onDisposed.push(listener) };
  private worker!: Worker;
  private drive!: Drive;
  /** Keeps messages, and the files that they need, in order. */
  private queue: Promise<unknown> = Promise.resolve();
  /** The requests that the worker has not finished, and its open comms. */
  private readonly unanswered = new Map<string, LabMessage>();
  private readonly comms = new Set<unknown>();
  private patience?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly options: KernelOptions,
    private readonly page: Page,
  ) {
    this.id = options.id;
    this.name = options.name;
    this.location = options.location;
    this.start();
  }

  /** It does not wait for the answer, since the worker queues cells itself and answers widgets meanwhile. */
  async handleMessage(message: LabMessage): Promise<void> {
    const { header } = message;
    this.unanswered.set(header.msg_id, message);
    this.inTurn(async () => {
      const files =
        header.msg_type === "execute_request" ? await this.drive.changes().catch(() => []) : [];
      if (this.unanswered.has(header.msg_id)) this.post({ files, message });
    });
  }

  interrupt(): void {
    this.post({ interrupt: true });
    this.patience ??= setTimeout(() => this.restart("Interrupted", RESTARTED), PATIENCE_MS);
  }

  dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    this.stop();
    for (const listener of this.onDisposed) listener();
  }

  private start(): void {
    this.drive = new Drive(this.page.contents);
    this.worker = new Worker(this.page.script, { name: this.location });
    this.worker.onmessage = ({ data }) => this.receive(data);
    this.worker.onerror = ({ message = "its script did not load" }) =>
      this.failAll("KernelError", `The kernel could not start: ${message}. Reload the page.`);
  }

  private stop(): void {
    clearTimeout(this.patience);
    this.patience = undefined;
    this.worker.terminate();
    this.drive.close();
  }

  private restart(ename: string, evalue: string): void {
    this.stop();
    this.failAll(ename, evalue);
    this.start();
  }

  /** Ends every open request, and says why under the first cell among them. */
  private failAll(ename: string, evalue: string): void {
    const failure = { ename, evalue, traceback: [`\x1b[1;31m${ename}\x1b[0m: ${evalue}`] };
    let isSaid = false;
    for (const { header } of this.unanswered.values()) {
      const send = (
        channel: "iopub" | "shell",
        type: string,
        content: LabMessage["content"],
      ): void =>
        this.options.sendMessage({
          header: {
            ...header,
            msg_id: `${header.msg_id}-${type}-${content.comm_id}`,
            msg_type: type,
          },
          ...{ parent_header: header, channel, content, metadata: {}, buffers: [] },
        });
      for (const id of this.comms) send("iopub", "comm_close", { comm_id: id, data: {} });
      this.comms.clear();
      if (!isSaid) send("iopub", "error", failure);
      if (header.msg_type.endsWith("_request")) {
        const status = isSaid ? "aborted" : "error";
        send("shell", header.msg_type.replace(/request$/, "reply"), {
          status,
          execution_count: null,
          ...failure,
        });
      }
      isSaid ||= header.msg_type === "execute_request";
      send("iopub", "status", { execution_state: "idle" });
    }
    this.unanswered.clear();
  }

  private receive({ message, files = [], interrupted, download }: FromKernel): void {
    if (interrupted) this.patience = void clearTimeout(this.patience);
    for (const [path, bytes] of files) this.inTurn(() => this.drive.write(path, bytes!));
    if (download) {
      const ended = (failure?: string): void =>
        this.post({ downloaded: { id: download.id, failure } });
      this.page.download(download).then(
        () => ended(),
        (error) => ended(String(error)),
      );
    }
    if (!message) return;
    const { header, parent_header: parent, content } = message;
    if (content.execution_state === "idle") this.unanswered.delete(parent.msg_id!);
    if (header.msg_type === "comm_open") this.comms.add(content.comm_id);
    if (header.msg_type === "comm_close") this.comms.delete(content.comm_id);
    this.options.sendMessage(message);
  }

  private post(message: ToKernel): void {
    this.worker.postMessage(message);
  }

  private inTurn(step: () => Promise<unknown>): void {
    this.queue = this.queue.then(step).catch(console.error);
  }
}
