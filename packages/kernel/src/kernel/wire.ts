import { isJson } from "@sojourn/widgets/json";
import { createHmac, timingSafeEqual } from "node:crypto";
import { Composer, type Message } from "./transport";

const DELIMITER = Buffer.from("<IDS|MSG>");

/** One end of a connection: it makes, signs and checks messages. */
export class Wire extends Composer {
  constructor(
    private readonly key: string,
    private readonly scheme = "hmac-sha256",
  ) {
    super();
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
