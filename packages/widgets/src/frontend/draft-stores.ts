import type { Widget } from "@lumino/widgets";
import type { Options } from "../explorer/document";
import type { LiveData } from "../protocol/mime";
import type { DraftStore, SavedDraft } from "./explorer/autosave";

/** The part of a JupyterLab cell's model that is used here. */
interface CellModel {
  getMetadata(key: string): { kept?: unknown } | undefined;
  setMetadata(key: string, value: object): void;
  deleteMetadata(key: string): void;
}

const KEY = "sojourn";

/** Drafts found only in a cell's output, as in notebooks of the first release. */
const inOutputs = new WeakMap<CellModel, SavedDraft>();

function cellOf(widget: Widget): CellModel | undefined {
  let holder = widget as (Widget & { model?: CellModel }) | null;
  while (holder && !(holder.hasClass("jp-Cell") && holder.model)) holder = holder.parent;
  return holder?.model;
}

const listIn = (kept: unknown): SavedDraft[] =>
  Array.isArray(kept) ? kept.filter((one) => typeof one?.identity === "string") : [];

/** Remembers the settings in a saved explorer output, before running the cell clears it. */
export function recoverDraft(output: Widget, { explorer }: LiveData): void {
  const cell = cellOf(output);
  if (!cell || !explorer || explorer.edited === false || cell.getMetadata(KEY)) return;
  const { model: draft, scenario = null, options, tab, measure, setting } = explorer;
  inOutputs.set(cell, {
    ...setting,
    identity: "output",
    draft,
    scenario,
    options: { ...options, tab, measure } as Options,
  });
}

/** Stores drafts in the metadata of the cell that holds `widget`, and so in the notebook. */
export function cellStore(widget: Widget): DraftStore {
  // Remember the cell, since a view that is being removed is already detached from it.
  let known: CellModel | undefined;
  const cell = (): CellModel | undefined => (known = cellOf(widget) ?? known);
  return {
    read: () => (cell() ? listIn(known!.getMetadata(KEY)?.kept ?? [inOutputs.get(known!)]) : []),
    write(kept) {
      if (!cell()) return true;
      inOutputs.delete(known!);
      if (kept.length > 0) {
        known!.setMetadata(KEY, JSON.parse(JSON.stringify({ version: 1, kept })));
      } else known!.deleteMetadata(KEY);
      return true;
    },
  };
}

/** Stores drafts in `localStorage`, if that is allowed and there is room. */
export function browserStore(name: string): DraftStore {
  const key = `${KEY}:${name}`;
  return {
    read() {
      try {
        return listIn(JSON.parse(localStorage.getItem(key)!));
      } catch {
        return [];
      }
    },
    write(kept) {
      // If storage is full, drop the oldest first, and finally all, so nothing stale is offered.
      for (let count = kept.length; count >= 0; count--) {
        try {
          localStorage.setItem(key, JSON.stringify(kept.slice(0, count)));
          return count > 0 || kept.length === 0;
        } catch {
          continue;
        }
      }
      return false;
    },
  };
}
