import { type Comm, isJson, type Json } from "@sojourn/widgets/internal";
import { randomUUID } from "node:crypto";
import type { Message } from "./transport";
import type { Publisher } from "./publisher";

/** The open comms, and the targets that a front end may open one to. */
export class Comms {
  readonly targets = new Map<string, (comm: Comm, data: Json) => void>();
  private readonly live = new Map<string, { target: string; comm: Comm }>();

  constructor(private readonly publisher: Publisher) {}

  open(target: string, data: Json, metadata: Json, buffers: readonly Uint8Array[]): Comm {
    const comm = this.create(randomUUID().replaceAll("-", ""), target);
    this.publisher.send(
      "comm_open",
      { comm_id: comm.id, target_name: target, data },
      { metadata, buffers },
    );
    return comm;
  }

  receive({ header, content, buffers }: Message): void {
    const { comm_id: id, target_name: target } = content;
    if (typeof id !== "string") return;
    const data = isJson(content.data) ? content.data : {};
    const comm = this.live.get(id)?.comm;
    if (header.msg_type === "comm_msg") {
      comm?.onMessage?.(data, buffers);
    } else if (header.msg_type === "comm_close") {
      this.live.delete(id);
      comm?.onClose?.();
    } else if (!comm) {
      const opened = this.create(id, String(target));
      const accept = this.targets.get(String(target));
      if (accept) accept(opened, data);
      else opened.close();
    }
  }

  info(target: unknown): Json {
    const matching = [...this.live].filter(
      ([, entry]) => (target ?? entry.target) === entry.target,
    );
    return {
      comms: Object.fromEntries(matching.map(([id, entry]) => [id, { target_name: entry.target }])),
    };
  }

  private create(id: string, target: string): Comm {
    const comm: Comm = {
      id,
      send: (data, buffers) => {
        if (this.live.has(id)) this.publisher.send("comm_msg", { comm_id: id, data }, { buffers });
      },
      close: () => {
        if (this.live.delete(id)) this.publisher.send("comm_close", { comm_id: id, data: {} });
      },
    };
    this.live.set(id, { target, comm });
    return comm;
  }
}
