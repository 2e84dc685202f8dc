import type { AnyModel } from "@sojourn/core";
import { useEffect, useReducer, useRef } from "preact/hooks";
import {
  type Download,
  type ExplorerState,
  type FileRole,
  type Link,
  MOST_UPLOAD_BYTES,
  type Settings,
} from "../../explorer/contract";

/** What every part of the view works with. */
export interface Session extends ExplorerState {
  link: Link;
  draft: AnyModel;
  configure(changes: Partial<Settings>): void;
  edit(draft: AnyModel): void;
  /** An edit that loses something, and so can be undone. */
  restructure(draft: AnyModel): void;
  undo?(): void;
  upload(role: FileRole, file: File): Promise<void>;
}

const MOST_UNDOS = 50;
const PIECE = 2 ** 20;

export function saveAs(name: string, url: string): void {
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
}

function download({ name, type, text }: Download): void {
  const url = URL.createObjectURL(new Blob([text], { type }));
  saveAs(name, url);
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

export function useSession(link: Link): Session {
  const [, rerender] = useReducer<number, void>((count) => count + 1, 0);
  useEffect(() => {
    const stops = [link.onChange(() => rerender()), link.onDownload(download)];
    rerender();
    return () => stops.forEach((stop) => stop());
  }, [link]);

  const state = link.state();
  const { draft } = state.settings;
  const history = useRef({
    earlier: [] as AnyModel[],
    valid: draft,
    status: state.status,
    replacements: state.replacements,
  }).current;
  const remember = (model: AnyModel): void =>
    void (history.earlier = [...history.earlier, model].slice(-MOST_UNDOS));
  // After a replacement the engine has only the new model to fall back on, so a valid one is kept.
  if (history.replacements !== state.replacements) remember(history.valid);
  if (history.status !== state.status && state.status.problems.length === 0) history.valid = draft;
  Object.assign(history, { status: state.status, replacements: state.replacements });

  const configure = (changes: Partial<Settings>): void =>
    link.configure({ ...link.state().settings, ...changes });
  return {
    ...state,
    link,
    draft,
    configure,
    edit: (next) => configure({ draft: next }),
    restructure(next) {
      remember(link.state().settings.draft);
      configure({ draft: next });
    },
    undo:
      history.earlier.length > 0 ? () => configure({ draft: history.earlier.pop()! }) : undefined,
    async upload(role, file) {
      const { name, size } = file;
      // The engine refuses an oversized file on its first piece.
      const end = size > MOST_UPLOAD_BYTES ? 1 : Math.max(1, size);
      for (let offset = 0; offset < end; offset += PIECE) {
        const bytes = new Uint8Array(await file.slice(offset, offset + PIECE).arrayBuffer());
        link.send({ type: "upload", role, name, offset, size }, bytes);
      }
    },
  };
}
