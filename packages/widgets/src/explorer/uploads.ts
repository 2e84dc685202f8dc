import { checkChoice, checkWhole } from "@sojourn/core/internal";
import {
  type Action,
  type FileRole,
  type Files,
  type FitRequest,
  MOST_UPLOAD_BYTES,
  type SideTable,
} from "./contract";
import type { WorkerClient } from "./worker-client";
import type { Fitted, OrderSource } from "./compute/jobs";

/** The files that the user has picked, and what was last found in them. */
export class Uploads {
  state: Omit<Files, "inUse"> = { orders: null, locations: null, headers: null, fit: null };
  private readonly bytes: Partial<Record<FileRole, Uint8Array>> = {};

  constructor(private readonly worker: WorkerClient) {}

  /** Stores one chunk, as Jupyter limits a message's size. Returns the file once it is complete. */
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
    if (role === "locations") return this.update({ locations: name });
    this.update({ [role]: null, fit: null });
    await this.catching(async () => {
      const columns = await this.worker.ask<string[]>({ columns: this.bytes[role]! });
      this.update({ [role]: { name, columns } });
    });
  }

  forget(role: SideTable): void {
    delete this.bytes[checkChoice("role", role, ["locations", "headers"] as const)];
    this.update({ [role]: null, fit: null });
  }

  /** Fits a model to the order file. On failure, gives undefined and puts the error in `state`. */
  fit(request: FitRequest): Promise<(Fitted & { source: OrderSource }) | undefined> {
    const { options } = request;
    return this.catching(async () => {
      if (!this.state.orders) throw new Error("There is no order file. Choose one first.");
      const source: OrderSource = {
        bytes: this.bytes.orders!,
        options: {
          ...options,
          locations: options.queue ? undefined : this.bytes.locations,
          headers: options.time && this.state.headers ? this.bytes.headers : undefined,
        },
        queues: [],
        products: false,
      };
      const fitted = await this.worker.ask<Fitted>({ fit: request }, source);
      const { model, tables, warnings, queues, products } = fitted;
      this.update({ fit: { tables, warnings, error: null } });
      return {
        ...fitted,
        model: model && { name: this.state.orders.name.slice(0, 200), ...model },
        source: Object.assign(source, { queues, products }),
      };
    });
  }

  fail(error: unknown): void {
    this.update({ fit: { tables: [], warnings: [], error: (error as Error).message } });
  }

  private update(changes: Partial<Files>): void {
    this.state = { ...this.state, ...changes };
  }

  private catching<T>(action: () => Promise<T>): Promise<T | undefined> {
    return action().catch((error) => void this.fail(error));
  }
}

/** The same order file, with its products in the queues that `locations` gives. */
export function relocated(source: OrderSource, locations: Record<string, string>): OrderSource {
  const byQueue = /^(queue|locations)/;
  const options = Object.entries(source.options).filter(([key]) => !byQueue.test(key));
  return {
    ...source,
    unmoved: source.unmoved ?? source,
    options: { ...Object.fromEntries(options), locations },
  };
}
