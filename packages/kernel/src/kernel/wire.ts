import { isJson, type Json } from "@sojourn/widgets/json";
import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";

const PROTOCOL_VERSION = "5.3";
const DELIMITER = Buffer.from("<IDS|MSG>");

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

/** One end of a connection: it makes, signs and checks messages. */
export class Wire {
  private readonly session = randomUUID();

  constructor(
    private readonly key: string,
    private readonly scheme = "hmac-sha256",
  ) {}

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

  encode({ identities, header, parent, metadata, content, buffers }: Message): Uint8Array[] {
    const frames = [header, parent, metadata, content].map((part) =>
      Buffer.from(JSON.stringify(part)),
    );
    return [...identities, DELIMITER, this.sign(frames), ...frames, ...buffers];
  }

  /** The message in `frames`; nothing if it is malformed or wrongly signed. */
  decode(frames: readonly Buffer[]): Message | undefined {
    const at = frames.findIndex((frame) => frame.equals(DELIMITER));
    const parts = frames.slice(at + 2, at + 6);
    if (at < 0 || parts.length < 4) return undefined;
    const [given, right] = [frames[at + 1], this.sign(parts)];
    if (this.key && (given.length !== right.length || !timingSafeEqual(given, right))) {
      return undefined;
    }
    try {
      const [header, parent, metadata, content] = parts.map((part) => JSON.parse(part.toString()));
      const named = typeof header.msg_id === "string" && typeof header.msg_type === "string";
      if (!named || !isJson(content)) return undefined;
      return {
        identities: frames.slice(0, at),
        header,
        parent,
        metadata,
        content,
        buffers: frames.slice(at + 6),
      };
    } catch {
      return undefined;
    }
  }

  /** Only the four JSON frames are signed, never the buffers. */
  private sign(frames: readonly Uint8Array[]): Buffer {
    if (!this.key) return Buffer.alloc(0);
    const hmac = createHmac(this.scheme.replace(/^hmac-/, "").replaceAll("_", "-"), this.key);
    for (const frame of frames) hmac.update(frame);
    return Buffer.from(hmac.digest("hex"));
  }
}
