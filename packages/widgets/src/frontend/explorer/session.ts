import type { AnyModel } from "@sojourn/core";
import { useLayoutEffect, useMemo, useReducer } from "preact/hooks";
import type { EDITS } from "../../explorer/changes";
import type {
  Action,
  Download,
  ExplorerState,
  FileRole,
  Link,
  Options,
  Part,
  Settings,
} from "../../explorer/contract";
import { termsOf } from "../../explorer/terms";
import { offerFile } from "../pictures";
import { Client } from "./client";

type Edits = typeof EDITS;
type ArgumentsOf<Edit> = Edit extends (model: AnyModel, ...rest: infer Rest) => AnyModel
  ? Rest
  : never;

/** The state and actions that every component of the view receives. */
export interface Session extends Omit<ExplorerState, "outline" | "batches">, Settings {
  link: Link;
  client: Client;
  terms: ReturnType<typeof termsOf>;
  stale: Record<Part, boolean>;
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

  const { settings } = client;
  return {
    ...link.state(),
    ...settings,
    link,
    client,
    terms: termsOf(settings.draft),
    stale: { summary: client.isStale("summary"), panel: client.isStale("panel") },
    act: (action) => client.act(action),
    set: (changes) => client.act({ type: "set", changes }),
    edit: (name, ...args) => client.act({ type: "edit", name, args }),
    upload: (role, file) => client.upload(role, file),
  };
}
