import { checkChoice, checkWhole } from "@sojourn/core/internal";
import type { Fitted, OrderSource } from "./compute/jobs";
import { type Action, type FileRole, MOST_UPLOAD_BYTES } from "./contract";
import {
  type FileRef,
  fingerprintOf,
  type FitRequest,
  type PickedFiles,
  type Reading,
  type SideTable,
  type TableRole,
} from "./document";
import type { WorkerClient } from "./worker-client";

const NO_FILES: PickedFiles = { orders: null, locations: null, headers: null };
/** Past this many bytes, the files that were used longest ago are let go, unless they are in use. */
const MOST_KEPT_BYTES = MOST_UPLOAD_BYTES;

const refsIn = (files?: PickedFiles): FileRef[] =>
  Object.values(files ?? {}).filter((file) => file !== null);

/** The bytes of the files that documents name, and the files that are picked in the form. */
export class Uploads {
  picked = NO_FILES;
  /** Why the last reading failed. */
  error: string | null = null;
  private readonly arriving: Partial<Record<FileRole, Uint8Array>> = {};
  private readonly byId = new Map<string, Uint8Array>();
  /** The reading in use, and its source, which is the same object for as long as the reading is. */
  private reading: Reading | null = null;
  private source?: OrderSource;

  constructor(private readonly worker: WorkerClient) {}

  get missing(): FileRef[] {
    return refsIn(this.reading?.files).filter(({ id }) => !this.byId.has(id));
  }

  /** Has the form follow the document's reading. Gives its source, unless a file is missing. */
  follow(reading: Reading | null): OrderSource | undefined {
    if (reading !== this.reading) {
      if (reading && reading.files !== this.reading?.files) this.picked = reading.files;
      const isJustRead = reading?.moves.length === 0 && this.source?.request === reading.request;
      if (!isJustRead || this.source!.moves.length > 0) this.source = undefined;
      this.reading = reading;
      this.error = null;
    }
    if (!reading || this.missing.length > 0) return undefined;
    return (this.source ??= this.sourceOf(reading));
  }

  /** Stores one chunk, as Jupyter limits a message's size. Returns the file once it is complete. */
  receive(
    { role, offset, size }: Extract<Action, { type: "upload" }>,
    piece: Uint8Array = new Uint8Array(0),
  ): Uint8Array | undefined {
    checkChoice("role", role, ["orders", "locations", "headers", "model", "stored"]);
    if (offset === 0) {
      this.arriving[role] = new Uint8Array(
        checkWhole("The file's size", size, 0, MOST_UPLOAD_BYTES),
      );
    }
    const bytes = this.arriving[role];
    bytes?.set(piece, offset);
    if (offset + piece.length < size) return undefined;
    delete this.arriving[role];
    return bytes;
  }

  /** Gives the file's id. */
  keep(bytes: Uint8Array): string {
    const id = fingerprintOf(bytes);
    this.byId.delete(id);
    this.byId.set(id, bytes);
    const inUse = [
      id,
      ...[...refsIn(this.picked), ...refsIn(this.reading?.files)].map((file) => file.id),
    ];
    let total = 0;
    for (const [other, { length }] of [...this.byId].reverse()) {
      if ((total += length) > MOST_KEPT_BYTES && !inUse.includes(other)) this.byId.delete(other);
    }
    return id;
  }

  async open(role: TableRole, name: string, bytes: Uint8Array): Promise<void> {
    const id = this.keep(bytes);
    this.pick(role, null);
    await this.catching(async () => {
      const columns =
        role === "locations" ? [] : await this.worker.ask<string[]>({ columns: bytes });
      this.pick(role, { id, name, columns });
    });
  }

  forget(role: SideTable): void {
    this.pick(checkChoice("role", role, ["locations", "headers"] as const), null);
  }

  /** Reads the picked files, and passes what it finds to `use`. A failure of either is put in `error`. */
  fit(request: FitRequest, use: (reading: Reading, model: Fitted["model"]) => void): Promise<void> {
    return this.catching(async () => {
      const { orders, locations, headers } = this.picked;
      const { queue, time } = request.options;
      const files = { orders, locations: queue ? null : locations, headers: time ? headers : null };
      const absent = refsIn(files).find(({ id }) => !this.byId.has(id));
      if (!orders) throw new Error("There is no order file. Choose one first.");
      if (absent) throw new Error(`“${absent.name}” is no longer here. Choose it again.`);
      const source = this.sourceOf({ files, request, moves: [] });
      const { model, ...found } = await this.worker.ask<Fitted>({ fit: true }, source);
      this.error = null;
      use(
        { ...found, files, request, moves: [] },
        model && { name: orders.name.slice(0, 200), ...model },
      );
      // The worker has just read this one.
      this.source = source;
    });
  }

  private sourceOf({
    files,
    request,
    moves,
  }: Pick<Reading, "files" | "request" | "moves">): OrderSource {
    const [bytes, locations, headers] = [files.orders, files.locations, files.headers].map(
      (file) => (file ? this.byId.get(file.id) : undefined),
    );
    return { bytes: bytes!, locations, headers, request, moves };
  }

  private pick(role: TableRole, file: FileRef | null): void {
    this.picked = { ...this.picked, [role]: file };
    this.error = null;
  }

  private catching(action: () => Promise<void>): Promise<void> {
    return action().catch((error: Error) => void (this.error = error.message));
  }
}
