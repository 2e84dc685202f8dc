import { type JSX, render } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { Link } from "../../explorer/contract";
import { type DraftStore, Autosave } from "./autosave";
import { Cards } from "./cards";
import { Editors } from "./editors";
import { InvalidFields } from "./fields";
import { useKeptFiles } from "./kept-files";
import { handleShortcut } from "./keys";
import { useKeptFocus } from "./last-used";
import { Messages } from "./messages";
import { Busy, Results } from "./results";
import { useSession } from "./session";
import { Toolbar } from "./toolbar";
import { Traffic } from "./traffic";

export interface ExplorerProps {
  link: Link;
  store: DraftStore;
  /** An order file to begin with. No result is shown until there is a model of it. */
  orders?: Promise<File>;
}

function Explorer({ link, store, orders }: ExplorerProps): JSX.Element {
  const session = useSession(link);
  const { client } = session;
  const { problems, overload, edited } = session.status;
  const root = useRef<HTMLDivElement>(null);
  useEffect(() => void orders?.then((file) => session.upload("orders", file)), []);
  useKeptFiles(session);
  useKeptFocus(root, client.isReplacing);
  const fields = [...problems.map(({ field }) => field), ...(overload ? ["load"] : [])];
  const faults = useMemo(() => fields, [fields.join()]);
  const opening = Boolean(orders) && !edited;
  return (
    <InvalidFields.Provider value={faults}>
      <div
        ref={root}
        class="sojourn-explorer"
        data-lm-suppress-shortcuts
        onKeyDown={(event) => handleShortcut(event, session)}
        onFocusOut={() => client.leaveField()}
      >
        {!opening && <Toolbar session={session} />}
        <Autosave session={session} store={store} />
        {!link.connected() && (
          <div class="sojourn-error" role="alert">
            The kernel has gone. Run this cell again to bring the explorer back.
          </div>
        )}
        {!opening && <Traffic session={session} />}
        {!opening && <Cards session={session} />}
        {!opening && <Results session={session} />}
        <Editors session={session} opening={opening} />
        {opening && <Busy session={session} />}
        <Messages session={session} root={root} />
      </div>
    </InvalidFields.Provider>
  );
}

/** Draws the explorer in `node`. Returns a function that removes it. */
export function mountExplorer(node: HTMLElement, props: ExplorerProps): () => void {
  node.classList.add("sojourn-host");
  render(<Explorer {...props} />, node);
  return () => render(null, node);
}
