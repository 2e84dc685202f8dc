import type { AnyModel } from "@sojourn/core";
import { useLayoutEffect, useMemo, useReducer } from "preact/hooks";
import type { EDITS } from "../../explorer/changes";
import type {
  Action,
  Download,
  ExplorerState,
  FileRole,
  Link,
  Part,
} from "../../explorer/contract";
import type { ExplorerDocument, Options } from "../../explorer/document";
import { inPageWords } from "../../explorer/page-words";
import { termsOf } from "../../explorer/terms";
import { offerFile } from "../pictures";
import { Client } from "./client";

type Edits = typeof EDITS;
type ArgumentsOf<Edit> = Edit extends (model: AnyModel, ...rest: infer Rest) => AnyModel
  ? Rest
  : never;

/** The state and actions that every component of the view receives. */
export interface Session extends Omit<ExplorerState, "outline" | "batches">, ExplorerDocument {
  link: Link;
  client: Client;
  terms: ReturnType<typeof termsOf>;
  stale: Record<Part, boolean>;
  /** A message of the library, with this page's labels for its options and fields. */
  worded(message: string): string;
  act(action: Action): void;
  set(changes: Partial<Options>): void;
  edit<Name extends keyof Edits>(name: Name, ...args: ArgumentsOf<Edits[Name]>): void;
  upload(role: FileRole, file: File): Promise<void>;
}

function download({ name, type, text }: Download): void {
  const url = URL.createObjectURL(new Blob([text], { type }));
  offerFile(name, url);
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

export function useSession(link: Link): Session {
  const [, rerender] = useReducer<number, void>((count) => count + 1, 0);
  const client = useMemo(() => new Client(link, () => rerender()), [link]);
  useLayoutEffect(() => {
    const stops = [link.onChange(() => (client.catchUp(), rerender())), link.onDownload(download)];
    if (link.connected()) client.act({ type: "hello" });
    return () => stops.forEach((stop) => stop());
  }, [link]);

  const { document } = client;
  return {
    ...link.state(),
    ...document,
    link,
    client,
    terms: termsOf(document.draft),
    stale: { summary: client.isStale("summary"), panel: client.isStale("panel") },
    worded: (message) => inPageWords(message, document.draft),
    act: (action) => client.act(action),
    set: (changes) => client.act({ type: "set", changes }),
    edit: (name, ...args) => client.act({ type: "edit", name, args }),
    upload: (role, file) => client.upload(role, file),
  };
}
