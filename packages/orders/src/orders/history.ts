// Reads one file or several into a store of lines.
import {
  type Control,
  InputError,
  isRecord,
  monitor,
  now,
  quote,
  reject,
  reporter,
  type Source,
  throwIfAborted,
} from "@sojourn/core/internal";
import { readTables } from "../tables/read-table";
import { isBlank, type ReadProgress, type Row } from "../tables/row";
import { SkipLog } from "../tables/skipped";
import type { LineStore } from "./line-store";
import type { Layout } from "./lines";
import type { AnyOrderOptions } from "./options";

/** One file's text, bytes or stream; or a list of files, perhaps with names for messages, that make one history. */
export type OrderFiles = Source | readonly (Source | { name: string; source: Source })[];

const HIDDEN = "a hidden row";

function filesIn(given: OrderFiles): { name?: string; source: Source }[] {
  if (!Array.isArray(given)) return [{ source: given as Source }];
  if (given.length === 0) reject("source", "is []. Give one file or more.");
  return given.map((file, k) => {
    const { name = `file ${k + 1}`, source = file } =
      isRecord(file) && "source" in file ? file : {};
    return { name: given.length > 1 ? String(name) : undefined, source };
  });
}

/** Returns a progress reporter. Timing starts at its first call, as a workbook is slow to open. */
function progressOf(shareRead: () => number, control: Control): (done: number) => void {
  const tell = reporter(control);
  let first: { time: number; share: number } | undefined;
  return (done) => {
    const share = shareRead();
    const elapsed = now() - (first ??= { time: now(), share }).time;
    const secondsLeft = (elapsed * Math.max(0, 1 - share)) / (share - first.share);
    const known = elapsed > 0.3 && secondsLeft >= 0 && secondsLeft < Infinity;
    tell({ stage: "Reading lines", done, total: Infinity, ...(known && { secondsLeft }) });
  };
}

/** Fills `store`. Gives the warnings that already name their own file. */
export async function readHistory(
  given: OrderFiles,
  store: LineStore,
  layout: Layout,
  options: AnyOrderOptions,
): Promise<string[]> {
  const hidden = options.skipHidden ? store.skipped : new SkipLog("Kept");
  const files = filesIn(given);
  const progress: ReadProgress = {};
  let done = 0;
  const tell = progressOf(() => (done + (progress.share ?? NaN)) / files.length, options);
  const located: string[] = [];
  const named = (name: string | undefined, warnings: string[]): void => {
    if (name === undefined) store.warnings.push(...warnings.splice(0));
    else located.push(...warnings.splice(0).map((text) => `In ${quote(name)}: ${text}`));
  };

  async function readChunks(
    chunks: AsyncIterable<Row[]>,
    name: string | undefined,
    flush: () => void,
  ): Promise<void> {
    let read: ((row: Row) => void) | undefined;
    for await (const rows of chunks) {
      throwIfAborted(options);
      flush();
      let first = 0;
      if (!read && name !== undefined && rows.every(isBlank)) {
        return void located.push(`${quote(name)} is empty.`);
      }
      if (!read) store.files.begin(name ?? "");
      store.files.numberOn(rows);
      if (!read) [first, read] = layout.open(rows);
      for (let k = first; k < rows.length; k++) {
        if (rows[k].hidden && !isBlank(rows[k])) hidden.add(HIDDEN, rows[k].line);
        if (!(rows[k].hidden && options.skipHidden)) read(rows[k]);
      }
      tell(store.length);
    }
    flush();
  }

  for (; done < files.length; done++) {
    const file = files[done];
    const warnings: string[] = [];
    const reading = { ...options, scorer: layout.scorer, warnings, progress };
    let name = file.name;
    try {
      // Any table that names a product fits as baskets, so those are joined only on request.
      for await (const table of readTables(file.source, {
        ...reading,
        wholeArchive: !options.baskets,
      })) {
        named(file.name, warnings);
        name = [file.name, table.name].filter((part) => part !== undefined).join("/") || undefined;
        await readChunks(table.chunks, name, () => named(name, warnings));
      }
    } catch (error) {
      throw name !== undefined && error instanceof InputError
        ? error.at(`In ${quote(name)}`)
        : error;
    } finally {
      if (!options.onProgress) monitor.finished();
    }
  }
  layout.close?.();
  if (!options.skipHidden) {
    hidden.remark(HIDDEN, "To leave hidden rows out, set the option skipHidden.");
    store.warnings.push(...hidden.sentences);
  }
  return located;
}
