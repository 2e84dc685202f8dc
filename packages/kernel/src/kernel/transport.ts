// Jupyter's messages, apart from how they travel.
import type { Json } from "@sojourn/widgets/json";
import { randomUUID } from "node:crypto";

const PROTOCOL_VERSION = "5.3";

export type Channel = "shell" | "control" | "stdin" | "iopub";

export interface Header {
  msg_id: string;
  msg_type: string;
  [field: string]: unknown;
}

export interface Message {
  /** The routing prefix. */
  identities: readonly Uint8Array[];
  header: Header;
  parent: Partial<Header>;
  metadata: Json;
  content: Json;
  buffers: readonly Uint8Array[];
}

/** Makes the messages of one session. */
export class Composer {
  private readonly session = randomUUID();

  compose(
    type: string,
    content: Json,
    parts: Partial<Omit<Message, "header" | "content">> = {},
  ): Message {
    const header = {
      msg_id: randomUUID(),
      msg_type: type,
      session: this.session,
      username: "sojourn",
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    const { identities = [], parent = {}, metadata = {}, buffers = [] } = parts;
    return { identities, header, parent, metadata, content, buffers };
  }

  /** The reply to a request. Its status is "ok" unless `content` has another. */
  reply({ header: parent, identities }: Message, content: Json): Message {
    const type = parent.msg_type.replace(/_request$/, "_reply");
    return this.compose(type, { status: "ok", ...content }, { identities, parent });
  }
}

export interface Transport {
  readonly wire: Composer;
  send(channel: Channel, message: Message): void;
}
