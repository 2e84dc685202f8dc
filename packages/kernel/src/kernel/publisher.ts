import type { CellOutput, Json, MimeBundle } from "@sojourn/widgets/internal";
import { AsyncLocalStorage } from "node:async_hooks";
import type { Header, Message, Transport } from "./transport";

/** The request that the running code is serving. It follows that code through timers and promises. */
export interface Request {
  header: Partial<Header>;
  /** Work that has to end before the kernel is idle again. */
  holds: Promise<void>[];
  /** If set, outputs go here instead of to the cell. */
  sink?: (output: CellOutput) => void;
  silent?: boolean;
  /** Whether a program runs the cell, with nobody there to answer a prompt. */
  isUnattended?: boolean;
  /** The routing identities for an input_request, while the cell may ask for input. */
  stdinIdentities?: readonly Uint8Array[];
  outputs?: number;
  /** The cost of all that it has printed and displayed, and the stream that it last wrote to. */
  spent?: number;
  stream?: string;
}

/** Rate limit on stream writes: after a burst of BURST, they merge into one per MERGE_MS. */
const BURST = 20;
const MERGE_MS = 50;
const LONGEST_MERGE = 1 << 16;
/** A request's output ends at this cost. A character costs 1, a line 20, and each new block on the page 500. */
const MOST_OUTPUT = 3_000_000;
const TOO_MUCH =
  "\nThe rest of this output is left out, since more would freeze the page. The code runs on. Print less, or write to a file.\n";
const SHOWN = /^(stream|error|execute_result|clear_output|(update_)?display_data)$/;

/** Sends all IOPub messages, in order, each with its own request as the parent. */
export class Publisher {
  readonly requests = new AsyncLocalStorage<Request>();
  private pending?: { name: string; text: string; request?: Request };
  private allowance = BURST;
  private lastWrite = 0;

  /** With `asStatic`, an unattended cell's outputs go through it, and its widgets are not announced. */
  constructor(
    private readonly bridge: Transport,
    private readonly asStatic?: (data: MimeBundle) => MimeBundle,
  ) {}

  send(
    type: string,
    content: Json,
    parts: Partial<Pick<Message, "metadata" | "buffers">> = {},
    request = this.requests.getStore(),
  ): void {
    const asStatic = request?.isUnattended && this.asStatic;
    if (asStatic && type.startsWith("comm_")) return;
    if (request && SHOWN.test(type)) {
      if (request.silent) return;
      if (type !== "update_display_data") request.outputs = (request.outputs ?? 0) + 1;
    }
    if (asStatic && content.data) {
      content = { ...content, data: asStatic(content.data as MimeBundle) };
    }
    this.flush();
    const message = this.bridge.wire.compose(type, content, {
      ...parts,
      parent: request?.header,
      identities: [new TextEncoder().encode(type)],
    });
    this.bridge.send("iopub", message);
  }

  silently<T>(action: () => T): T {
    return this.requests.run({ ...this.requests.getStore()!, silent: true }, action);
  }

  output(output: CellOutput, transient?: Json): void {
    const request = this.requests.getStore();
    if (!request || output.output_type === "error" || output.output_type === "execute_result") {
      return this.deliver(output, transient);
    }
    const { spent = 0, stream } = request;
    if (spent > MOST_OUTPUT) return;
    const { name, text = "" } = output as { name?: string; text?: string };
    const lines = text.split("\n").length - 1;
    request.spent = spent + text.length + 20 * lines + (name && name === stream ? 0 : 500);
    request.stream = name;
    if (request.spent <= MOST_OUTPUT) return this.deliver(output, transient);
    const fitting = (text.length * (MOST_OUTPUT - spent)) / (request.spent - spent);
    if ("text" in output) this.deliver({ ...output, text: text.slice(0, fitting) });
    this.deliver({ output_type: "stream", name: "stderr", text: TOO_MUCH });
  }

  private deliver(output: CellOutput, transient?: Json): void {
    const { output_type: type, ...content } = output;
    const sink = this.requests.getStore()?.sink;
    if (sink) sink(output);
    else if (output.output_type === "stream") this.write(output.name, output.text);
    else this.send(type, { ...content, ...(transient && { transient }) });
  }

  private write(name: string, text: string): void {
    const request = this.requests.getStore();
    if (this.pending?.name !== name || this.pending.request !== request) this.flush();
    const fresh = !this.pending;
    const pending = (this.pending ??= { name, text: "", request });
    pending.text += text;
    const now = performance.now();
    this.allowance = Math.min(BURST, this.allowance + (now - this.lastWrite) / MERGE_MS);
    this.lastWrite = now;
    if (this.allowance >= 1 || pending.text.length > LONGEST_MERGE) {
      this.allowance = Math.max(0, this.allowance - 1);
      this.flush();
    } else if (fresh) {
      setTimeout(() => this.flush(), MERGE_MS);
    }
  }

  flush(): void {
    if (!this.pending) return;
    const { name, text, request } = this.pending;
    this.pending = undefined;
    this.send("stream", { name, text }, {}, request);
  }
}
