import type { AnyModel } from "@sojourn/core";
import { type JSX, render } from "preact";
import { useMemo } from "preact/hooks";
import type { Link } from "../../explorer/contract";
import { Editors } from "./editors";
import { nameOf } from "./edits";
import { Faults } from "./fields";
import { Results } from "./results";
import { useSession } from "./session";
import { Cards, Toolbar, Traffic } from "./toolbar";

/** A message with the model's paths spelt as the editors label them. */
function asLabelled(message: string, draft: AnyModel): string {
  const name = (i: string): string =>
    draft.queues[Number(i)] ? nameOf(draft, Number(i)) : `Queue ${Number(i) + 1}`;
  const words = (keys: string): string =>
    keys.replace("secondMoment", "E[X²]").replace("switchover", "switch-over").replaceAll(".", " ");
  return message
    .replace(/^queues\[(\d+)\]\.name/, (_, i: string) => `The name of queue ${Number(i) + 1}`)
    .replace(/^queues\[(\d+)\]([\w.]+)/, (_, i: string, keys: string) => name(i) + words(keys))
    .replace(
      /^batches\[(\d+)\]\.counts\[(\d+)\]/,
      (_, k: string, i: string) => `${name(i)} in batch ${Number(k) + 1}`,
    )
    .replace(/^batches\[(\d+)\]\./, (_, k: string) => `Batch ${Number(k) + 1} `)
    .replace("batches[].probability values", "The batches' probabilities")
    .replace(/^arrivalRate/, "The rate");
}

function Explorer({ link }: { link: Link }): JSX.Element {
  const session = useSession(link);
  const { problems, error, outdated } = session.status;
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
  // The reason goes beside its cause, and never above a field that is being typed in.
  const aboutTables = fields.some(
    (field) => /^(queues|batches)/.test(field) && !/limit$/.test(field),
  );
  return (
    <Faults.Provider value={faults}>
      <div
        class={
          problems.length > 0 || error || outdated
            ? "sojourn-explorer sojourn-stale"
            : "sojourn-explorer"
        }
        data-lm-suppress-shortcuts
      >
        <Toolbar session={session} />
        <Traffic session={session} />
        {!aboutTables && alert}
        <Cards session={session} />
        <Results session={session} />
        <Editors session={session} />
        {aboutTables && alert}
      </div>
    </Faults.Provider>
  );
}

/** Draws the explorer in `node`. Gives a function that removes it. */
export function mountExplorer(node: HTMLElement, link: Link): () => void {
  node.classList.add("sojourn-host");
  render(<Explorer link={link} />, node);
  return () => render(null, node);
}
