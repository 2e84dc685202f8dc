import type { AnyFitOptions, AnyModel, Fit } from "@sojourn/core";
import { checkChoice, checkWhole, columnsOf, fitOrders, reportOf } from "@sojourn/core/internal";
import {
  type Command,
  type FileRole,
  type Files,
  MOST_UPLOAD_BYTES,
  type SideTable,
} from "./contract";
import { shown } from "./scene";

export const NO_FILES: Files = { orders: null, locations: null, fit: null, hasProducts: false };

/** The files that the user has picked, and the last fit made from them. */
export class Uploads {
  state = NO_FILES;
  fit?: Fit<AnyModel>;
  private readonly bytes: Partial<Record<FileRole, Uint8Array>> = {};

  /** Takes one piece of a file, since a Jupyter server limits a message's size. Gives the file once whole. */
  receive(
    { role, offset, size }: Extract<Command, { type: "upload" }>,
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
    await this.noting(async () =>
      this.note({ [role]: { name, columns: await columnsOf(this.bytes[role]!) } }),
    );
  }

  forget(role: SideTable = "locations"): void {
    delete this.bytes[checkChoice("role", role, ["locations", "headers"] as const)];
    this.note({ [role]: null, fit: null });
  }

  /** The fitted model; nothing if the file cannot be read so, which `state` then explains. */
  fitModel(options: Partial<AnyFitOptions>): Promise<AnyModel | undefined> {
    return this.noting(async () => {
      const locations = options.queue ? undefined : this.bytes.locations;
      const fit = (this.fit = await fitOrders(this.bytes.orders!, {
        ...options,
        locations,
        headers: options.time && this.state.headers ? this.bytes.headers : undefined,
      } as AnyFitOptions));
      const tables = reportOf(fit)!.tables.map(shown);
      this.note({
        fit: { tables, warnings: fit.warnings, error: null },
        hasProducts: Boolean(fit.products),
      });
      return { name: this.state.orders?.name.slice(0, 200), ...fit.model };
    });
  }

  private note(changes: Partial<Files>): void {
    this.state = { ...this.state, ...changes };
  }

  private async noting<T>(action: () => Promise<T>): Promise<T | undefined> {
    try {
      return await action();
    } catch (error) {
      this.note({ fit: { tables: [], warnings: [], error: (error as Error).message } });
      return undefined;
    }
  }
}
