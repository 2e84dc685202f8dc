import type { AnyModel } from "@sojourn/core";
import { type JSX, render } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import type { Link } from "../../explorer/contract";
import { nameOf } from "../../explorer/edits";
import { capitalised, termsOf } from "../../explorer/terms";
import { Cards } from "./cards";
import { Editors } from "./editors";
import { InvalidFields } from "./fields";
import { type DraftStore, Autosave } from "./autosave";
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

/** Replaces the model paths in `message`, such as `queues[0].service`, with the editors' labels. */
function asLabelled(message: string, draft: AnyModel): string {
  const terms = termsOf(draft);
  const nth = (index: string): number => Number(index) + 1;
  const name = (i: string): string =>
    draft.queues[Number(i)] ? nameOf(draft, Number(i)) : `Queue ${nth(i)}`;
  const words = (keys: string): string =>
    keys
      .replace("secondMoment", "E[X²]")
      .replace("service", terms.service.toLowerCase())
      .replace("switchover", terms.switchover.toLowerCase())
      .replaceAll(".", " ");
  return message
    .replace(/^queues\[(\d+)\]\.name/, (_, i: string) => `The name of queue ${nth(i)}`)
    .replace(/^queues\[(\d+)\]([\w.]+)/, (_, i: string, keys: string) => name(i) + words(keys))
    .replace(
      /^batches\[(\d+)\]\.(?:counts|spread)\[(\d+)\]/,
      (_, k: string, i: string) => `${name(i)} in ${terms.order} ${nth(k)}`,
    )
    .replace(
      /^batches\[(\d+)\]([\w.]+)/,
      (_, k: string, keys: string) => `${capitalised(terms.order)} ${nth(k)}${words(keys)}`,
    )
    .replace("batches[].probability values", `The probabilities of the ${terms.orders}`)
    .replace(
      /^route\[(\d+)\]([\w.]*)/,
      (_, v: string, keys: string) => `Stop ${nth(v)}${words(keys)}`,
    )
    .replace(
      /^travel\[(\d+)\]\[(\d+)\]/,
      (_, i: string, j: string) => `The travel from ${name(i)} to ${name(j)}`,
    )
    .replace(/^arrivalRate/, "The rate")
    .replace(/[\d.e-]+ \(([^()]* orders? an? \w+)\)/g, "$1")
    .replace(/(?<=\d )server(?=s?\b)/g, terms.server);
}

function Explorer({ link, store, orders }: ExplorerProps): JSX.Element {
  const session = useSession(link);
  const { problems, error, edited } = session.status;
  useEffect(() => void orders?.then((file) => session.upload("orders", file)), []);
  const fields = problems.map(({ field }) => field);
  const faults = useMemo(() => fields, [fields.join()]);
  const messages = [
    ...(link.connected()
      ? []
      : ["The kernel has gone. Run this cell again to bring the explorer back."]),
    ...problems.map(({ message }) => asLabelled(message, session.draft)),
    ...(problems.length > 0 ? ["The results shown are those of the last valid model."] : []),
    ...(error ? [error] : []),
  ];
  const alert = messages.length > 0 && (
    <div class="sojourn-error" role="alert">
      {messages.join("\n")}
    </div>
  );
  // Show the error near its cause, but never above a field being typed in, which would move it.
  const aboutEditors = fields.some((field) =>
    /^(queues|batches|route|travel|servers|cart|name|limit)/.test(field),
  );
  const opening = Boolean(orders) && !edited;
  return (
    <InvalidFields.Provider value={faults}>
      <div class="sojourn-explorer" data-lm-suppress-shortcuts>
        {!opening && <Toolbar session={session} />}
        <Autosave session={session} store={store} />
        {!opening && <Traffic session={session} />}
        {!aboutEditors && alert}
        {!opening && <Cards session={session} />}
        {!opening && <Results session={session} />}
        <Editors session={session} opening={opening} />
        {opening && <Busy session={session} />}
        {aboutEditors && alert}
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
