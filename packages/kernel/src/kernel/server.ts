import { describeError, type Json } from "@sojourn/widgets/internal";
import { setTimeout as sleep } from "node:timers/promises";
import type { Channel, Message, Transport } from "./transport";
import type { Comms } from "./comms";
import type { Handler } from "./handler";
import type { Interrupts } from "./interrupts";
import type { Publisher, Request } from "./publisher";
import { completeness } from "./syntax";

export interface Services {
  bridge: Transport;
  info: Json;
  publisher: Publisher;
  comms: Comms;
  interrupts: Interrupts;
  handler: Handler;
}

/** The wait for messages in flight, such as cells sent with a failed one, which are cancelled. */
const DRAIN_MS = 30;

/** Serves the Jupyter messaging protocol, except the requests that the socket thread answers. */
export class Server {
  /** Cells run one after another. All other requests are answered at once. */
  private queue: Promise<unknown> = Promise.resolve();
  private cellsReceived = 0;
  private cancelledUpTo = 0;

  constructor(private readonly services: Services) {}

  receive(channel: Channel, message: Message): void {
    if (message.header.msg_type !== "execute_request") {
      return void this.serve(channel, message, () => this.answer(message));
    }
    const number = ++this.cellsReceived;
    this.queue = this.queue.then(() =>
      this.serve(channel, message, () => this.execute(message.content, number)),
    );
  }

  /** Replies between a busy and an idle status: without those, a front end stops sending. */
  private async serve(
    channel: Channel,
    message: Message,
    answer: () => Promise<Json> | Json | undefined,
  ): Promise<void> {
    const { publisher, bridge } = this.services;
    const { header, identities, content } = message;
    const request: Request = { header, holds: [] };
    if (header.msg_type === "execute_request") {
      request.silent = content.silent === true;
      request.isUnattended = content.allow_stdin === false;
      request.stdinIdentities = content.allow_stdin === false ? undefined : identities;
    }
    await publisher.requests.run(request, async () => {
      publisher.send("status", { execution_state: "busy" });
      let reply: Json | undefined;
      try {
        reply = await answer();
      } catch (error) {
        const described = describeError(error);
        if (header.msg_type.endsWith("_request")) reply = { status: "error", ...described };
        else console.error(described.traceback.join("\n"));
      }
      while (request.holds.length > 0) await request.holds.pop();
      request.stdinIdentities = undefined;
      if (reply) {
        publisher.flush();
        bridge.send(channel, bridge.wire.reply(message, reply));
      }
      publisher.send("status", { execution_state: "idle" });
    });
    if (header.msg_type !== "shutdown_request") return;
    await sleep(DRAIN_MS);
    process.exit(0);
  }

  private async execute(content: Json, number: number): Promise<Json> {
    if (number <= this.cancelledUpTo) return this.services.handler.abort();
    const reply = await this.services.handler.execute(content);
    if (reply.status === "error" && content.stop_on_error !== false && !content.silent) {
      await sleep(DRAIN_MS);
      this.cancelledUpTo = this.cellsReceived;
    }
    return reply;
  }

  private answer(message: Message): Json | undefined {
    const { handler, comms, interrupts, info } = this.services;
    const { content } = message;
    switch (message.header.msg_type) {
      case "kernel_info_request":
        return info;
      case "complete_request":
        return handler.complete(content);
      case "inspect_request":
        return handler.inspect(content);
      case "is_complete_request":
        return completeness(String(content.code ?? ""));
      case "history_request":
        return handler.history.recall(content);
      case "comm_info_request":
        return comms.info(content.target_name);
      case "comm_open":
      case "comm_msg":
      case "comm_close":
        return void comms.receive(message);
      case "interrupt_request":
        interrupts.raise();
        return {};
      case "shutdown_request":
        return { restart: content.restart === true };
      default:
        return undefined;
    }
  }
}
