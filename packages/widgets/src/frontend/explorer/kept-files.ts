// Keeps a document's files in the browser's IndexedDB, and gives them back to an engine that lacks
// them. Where that is refused or full, each answer that needs a file says so.
import { createStore, delMany, entries, get, set } from "idb-keyval";
import { useEffect } from "preact/hooks";
import { MOST_UPLOAD_BYTES } from "../../explorer/contract";
import { fingerprintOf, type TableRole } from "../../explorer/document";
import type { Session } from "./session";

interface KeptFile {
  blob: Blob;
  usedAt: number;
}

/** Past either limit, the files that were used longest ago are deleted. */
const MOST_FILES = 12;
const MOST_BYTES = 2 * MOST_UPLOAD_BYTES;

let opened: ReturnType<typeof createStore> | undefined;
const store = (): ReturnType<typeof createStore> => (opened ??= createStore("sojourn", "files"));

async function keep(id: string, chosen?: File): Promise<void> {
  let blob = (await get<KeptFile>(id, store()))?.blob;
  if (!blob && chosen) {
    // A copy, since the file on the disk may change.
    const bytes = new Uint8Array(await chosen.arrayBuffer());
    if (fingerprintOf(bytes) === id) blob = new Blob([bytes]);
  }
  if (!blob) return;
  await set(id, { blob, usedAt: Date.now() }, store());
  const all = (await entries<string, KeptFile>(store())).sort(
    ([, a], [, b]) => b.usedAt - a.usedAt,
  );
  let total = 0;
  const old = all.filter(
    ([, file], k) => (total += file.blob.size) > MOST_BYTES || k >= MOST_FILES,
  );
  await delMany(
    old.map(([key]) => key),
    store(),
  );
}

export function useKeptFiles({ orders, files: { missing }, client, upload }: Session): void {
  const inUse = Object.entries(orders?.files ?? {});
  useEffect(() => {
    for (const [role, file] of inUse) {
      if (file) keep(file.id, client.uploaded[role as TableRole]).catch(() => {});
    }
  }, [inUse.map(([, file]) => file?.id).join(), missing.length]);
  useEffect(() => {
    const giveBack = async (id: string, name: string): Promise<void> => {
      const kept = await get<KeptFile>(id, store());
      if (kept) await upload("stored", new File([kept.blob], name));
    };
    for (const { id, name } of missing) giveBack(id, name).catch(() => {});
  }, [missing.map(({ id }) => id).join()]);
}
