import { checkChoice, checkWhole } from "@sojourn/core/internal";
import {
  type Action,
  type FileRole,
  type Files,
  type FitRequest,
  MOST_UPLOAD_BYTES,
  type SideTable,
} from "./contract";
import type { Remote } from "./remote";
import type { Fitted, Source } from "./workshop/jobs";

/** The files that the user has picked, and what was last found in them. */
export class Uploads {
  state: Omit<Files, "inUse"> = { orders: null, locations: null, headers: null, fit: null };
  private readonly bytes: Partial<Record<FileRole, Uint8Array>> = {};

  constructor(private readonly remote: Remote) {}

  /** Takes one piece of a file, since a Jupyter server limits a message's size. Gives the file once whole. */
  receive(
    { role, offset, size }: Extract<Action, { type: "upload" }>,
    piece: Uint8Array = new Uint8Array(0),
  ): Uint8Array | undefined {
    checkChoice("role", role, ["orders", "locations", "headers", "model"]);
    if (offset === 0) {
      this.bytes[role] = new Uint8Array(checkWhole("The file's size", size, 0, MOST_UPLOAD_BYTES));
    }
    this.bytes[role]?.set(piece, offset);
    return offset + piece.length >= size ? this.bytes[role] : undefined;
  }

  async open(role: "orders" | SideTable, name: string): Promise<void> {
    if (role === "locations") return this.note({ locations: name });
    this.note({ [role]: null, fit: null });
    await this.noting(async () => {
      const columns = await this.remote.ask<string[]>({ columns: this.bytes[role]! });
      this.note({ [role]: { name, columns } });
    });
  }

  forget(role: SideTable): void {
    delete this.bytes[checkChoice("role", role, ["locations", "headers"] as const)];
    this.note({ [role]: null, fit: null });
  }

  /** The orders and their model; nothing if the file cannot be read so, which `state` then explains. */
  fit(request: FitRequest): Promise<(Fitted & { source: Source }) | undefined> {
    const { options } = request;
    return this.noting(async () => {
      if (!this.state.orders) throw new Error("There is no order file. Choose one first.");
      const source: Source = {
        bytes: this.bytes.orders!,
        options: {
          ...options,
          locations: options.queue ? undefined : this.bytes.locations,
          headers: options.time && this.state.headers ? this.bytes.headers : undefined,
        },
        queues: [],
        products: false,
      };
      const fitted = await this.remote.ask<Fitted>({ fit: request }, source);
      const { model, tables, warnings, queues, products } = fitted;
      this.note({ fit: { tables, warnings, error: null } });
      return {
        ...fitted,
        model: model && { name: this.state.orders.name.slice(0, 200), ...model },
        source: Object.assign(source, { queues, products }),
      };
    });
  }

  fail(error: unknown): void {
    this.note({ fit: { tables: [], warnings: [], error: (error as Error).message } });
  }

  private note(changes: Partial<Files>): void {
    this.state = { ...this.state, ...changes };
  }

  private noting<T>(action: () => Promise<T>): Promise<T | undefined> {
    return action().catch((error) => void this.fail(error));
  }
}

/** The same orders, with their products in these queues. */
export function relocated(source: Source, locations: Record<string, string>): Source {
  const byQueue = /^(queue|locations)/;
  const options = Object.entries(source.options).filter(([key]) => !byQueue.test(key));
  return {
    ...source,
    unmoved: source.unmoved ?? source,
    options: { ...Object.fromEntries(options), locations },
  };
}
