import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import { MOST_QUEUES } from "../../explorer/contract";
import { capitalised } from "../../explorer/terms";
import { BATCHES_A_PAGE, BatchTable } from "./batch-editor";
import { optionsOf, Tabs } from "./fields";
import { OrdersForm } from "./orders";
import { PolicyEditor } from "./policy-editor";
import { EveryDiscipline, QueueTable } from "./queue-editor";
import { RouteEditor } from "./route-editor";
import type { Session } from "./session";
import { SystemEditor } from "./system-editor";

type Tab = "queues" | "batches" | "route" | "policies" | "system" | "orders";

export function Editors({ session, opening }: { session: Session; opening: boolean }): JSX.Element {
  const { draft, terms, edit, client } = session;
  const [chosen, setTab] = useState<Tab>(opening ? "orders" : "queues");
  const [wantedPage, setPage] = useState(0);
  useLayoutEffect(() => setPage(0), [session.replacements]);
  const tab = opening ? "orders" : chosen;
  const lastPage = Math.max(0, Math.ceil(draft.batches.length / BATCHES_A_PAGE) - 1);
  const page = Math.min(wantedPage, lastPage);
  // Dragging the load changes none of these, so it does not render the editors again.
  const shape = Object.entries(draft).filter(([key]) => key !== "load" && key !== "arrivalRate");
  const editor = useMemo(
    () =>
      ({
        queues: (
          <div class="sojourn-editor">
            <QueueTable session={session} />
          </div>
        ),
        batches: (
          <div class="sojourn-editor">
            <BatchTable session={session} page={page} />
          </div>
        ),
        route: <RouteEditor session={session} />,
        policies: <PolicyEditor session={session} />,
        system: <SystemEditor session={session} />,
        orders: null,
      })[tab],
    [tab, page, session.identities, session.orders, ...shape.flat()],
  );
  const labels = {
    queues: `Edit queues (${draft.queues.length})`,
    batches: `${draft.timeUnit ? `Kinds of ${terms.order}` : "Edit batches"} (${draft.batches.length})`,
    route: "Route",
    policies: "Policies",
    system: `${capitalised(terms.server)}s and units`,
    orders: "Read an order file",
  };
  const add = (name: "withNewBatch" | "withNewSpreadBatch") => () => (
    setPage(Math.floor(draft.batches.length / BATCHES_A_PAGE)),
    edit(name)
  );
  const buttons = {
    queues: (
      <>
        <EveryDiscipline session={session} />
        <button disabled={draft.queues.length >= MOST_QUEUES} onClick={() => edit("withNewQueue")}>
          Add queue
        </button>
      </>
    ),
    batches: (
      <>
        {lastPage > 0 && (
          <>
            <button
              aria-label="Previous page"
              disabled={page === 0}
              onClick={() => setPage(page - 1)}
            >
              ‹
            </button>
            {`${page + 1} of ${lastPage + 1}`}
            <button
              aria-label="Next page"
              disabled={page === lastPage}
              onClick={() => setPage(page + 1)}
            >
              ›
            </button>
          </>
        )}
        <button onClick={() => edit("rescaled")}>Rescale to sum 1</button>
        <button onClick={add("withNewBatch")}>Add {terms.order}</button>
        <button onClick={add("withNewSpreadBatch")}>Add spread {terms.order}</button>
      </>
    ),
    route: (
      <>
        <button onClick={() => edit("withUsualRoute", false)}>Once round</button>
        <button onClick={() => edit("withUsualRoute", true)}>There and back</button>
        <button onClick={() => edit("withNewStop")}>Add stop</button>
      </>
    ),
    policies: null,
    system: null,
    orders: null,
  };
  return (
    <section class="sojourn-editors">
      {opening ? (
        <div class="sojourn-row sojourn-toolbar">
          <strong>Make a model of your orders</strong>
        </div>
      ) : (
        <div class="sojourn-row sojourn-tabs">
          <Tabs
            label="Editors"
            value={tab}
            options={optionsOf(labels)}
            onChange={(next) => setTab(next)}
          />
          <div class="sojourn-row">{buttons[tab]}</div>
        </div>
      )}
      <div role="tabpanel" aria-label={labels[tab]}>
        {/* Disabled while the model is replaced, or an edit would hit the new model's row. */}
        <fieldset disabled={client.isReplacing}>{editor}</fieldset>
        <div hidden={tab !== "orders"}>
          <OrdersForm session={session} opening={opening} />
        </div>
      </div>
    </section>
  );
}
