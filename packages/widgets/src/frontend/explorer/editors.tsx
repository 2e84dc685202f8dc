import type { AnyModel, AnyPolicy, SpreadBatch } from "@sojourn/core";
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { MOST_QUEUES } from "../../explorer/contract";
import {
  inOrder,
  nameOf,
  policiesOf,
  rescaled,
  stopsOf,
  withBatch,
  withCount,
  withNewBatch,
  withNewQueue,
  withoutBatch,
  withoutQueue,
  withQueue,
} from "./edits";
import { Choice, DurationField, NumberField, optionsOf, Tabs, TextField, useFault } from "./fields";
import { OrdersForm } from "./orders";
import type { Session } from "./session";
import { DISCIPLINES } from "./toolbar";

const BATCHES_A_PAGE = 20;

function Remove({
  label,
  disabled,
  onClick,
}: {
  label: string;
  disabled: boolean;
  onClick(): void;
}): JSX.Element {
  return (
    <button
      class="sojourn-remove"
      aria-label={label}
      title={label}
      disabled={disabled}
      onClick={onClick}
    >
      ×
    </button>
  );
}

/** The edits below read the draft when they happen, so that a drag need not redraw the editors. */
const latest = ({ link }: Session): Session["draft"] => link.state().settings.draft;

function QueueRow({
  session,
  i,
  discipline,
}: {
  session: Session;
  i: number;
  discipline: AnyPolicy;
}): JSX.Element {
  const { draft } = session;
  const queue = draft.queues[i];
  const [name, field] = [nameOf(draft, i), `queues[${i}]`];
  const change = (changes: Partial<typeof queue>): void =>
    session.edit(withQueue(latest(session), i, changes));
  const global = discipline === "globally-gated";
  const choices = optionsOf({
    ...DISCIPLINES,
    ...(discipline === "mixed" && { mixed: "By stop" }),
  }).filter(([key]) => (key === "globally-gated") === global);
  return (
    <tr>
      <td>
        <TextField
          label={`Name of queue ${i + 1}`}
          field={`${field}.name`}
          class="sojourn-name"
          value={name}
          onChange={(next) => change({ name: next })}
        />
      </td>
      <td>
        <Choice
          label={`${name} discipline`}
          value={discipline}
          options={choices}
          disabled={global}
          onChange={(next) =>
            next !== "mixed" &&
            change({
              discipline: next as typeof queue.discipline,
              limit: next === "k-limited" ? (draft.limit ?? 5) : undefined,
            })
          }
        />
        {discipline === "k-limited" && (
          <NumberField
            label={`${name} limit`}
            field={`${field}.limit`}
            class="sojourn-count"
            whole
            value={queue.limit ?? draft.limit!}
            onChange={(limit) => change({ limit })}
          />
        )}
      </td>
      <td>
        <DurationField
          label={`${name} service`}
          field={`${field}.service`}
          value={queue.service}
          onChange={(service) => change({ service })}
        />
      </td>
      <td>
        {draft.travel || queue.switchover === undefined ? (
          <span class="sojourn-note">{draft.travel ? "By travel times" : "By stop"}</span>
        ) : (
          <DurationField
            label={`${name} switch-over`}
            field={`${field}.switchover`}
            value={queue.switchover}
            onChange={(switchover) => change({ switchover })}
          />
        )}
      </td>
      <td>
        <Remove
          label={`Remove ${name}`}
          disabled={draft.queues.length === 1}
          onClick={() => session.restructure(withoutQueue(latest(session), i))}
        />
      </td>
    </tr>
  );
}

function QueueTable({ session }: { session: Session }): JSX.Element {
  return (
    <table>
      <thead>
        <tr>
          {["Queue", "Discipline", "Service time", "Switch-over after it", ""].map((text) => (
            <th>{text}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {policiesOf(session.draft).map((discipline, i) => (
          <QueueRow key={i} session={session} i={i} discipline={discipline} />
        ))}
      </tbody>
    </table>
  );
}

function routeInWords(draft: AnyModel): string {
  const stops = stopsOf(draft).map(({ queue, lead, switchover, dropOff }) => {
    const remarks = [
      lead && `lead ${lead}`,
      switchover !== undefined && "own switch-over",
      dropOff && "drop-off",
    ].filter(Boolean);
    return remarks.length > 0 ? `${queue} (${remarks.join(", ")})` : queue;
  });
  return `Route: ${stops.join(" → ")}`;
}

function spreadInWords(draft: AnyModel, { size, spread }: SpreadBatch): string {
  const number =
    typeof size === "number"
      ? `${size} customers`
      : size.type === "listed"
        ? `1 to ${size.probabilities.length} customers`
        : `${size.mean} customers on average (${size.type})`;
  return `${number}, spread ${spread ? `as ${inOrder(draft, spread).join(" : ")}` : "evenly"}`;
}

function BatchTable({ session, page }: { session: Session; page: number }): JSX.Element {
  const { draft, edit } = session;
  const names = draft.queues.map((_, i) => nameOf(draft, i));
  const unbalanced = useFault("batches[].probability");
  const first = page * BATCHES_A_PAGE;
  return (
    <table class="sojourn-batches">
      <thead>
        <tr>
          <th>Probability</th>
          {names.map((name) => (
            <th title={name}>{name}</th>
          ))}
          <th />
        </tr>
      </thead>
      <tbody>
        {draft.batches.slice(first, first + BATCHES_A_PAGE).map((batch, row) => {
          const k = first + row;
          return (
            <tr key={k}>
              <td>
                <NumberField
                  label={`Probability of batch ${k + 1}`}
                  field={`batches[${unbalanced ? "" : k}].probability`}
                  class="sojourn-wide"
                  value={batch.probability}
                  onChange={(probability) => edit(withBatch(latest(session), k, { probability }))}
                />
              </td>
              {!("counts" in batch) ? (
                <td colSpan={names.length}>{spreadInWords(draft, batch)}</td>
              ) : (
                inOrder(draft, batch.counts).map((count, i) => (
                  <td key={i}>
                    <NumberField
                      label={`${names[i]} in batch ${k + 1}`}
                      field={`batches[${k}].counts[${i}]`}
                      class={count === 0 ? "sojourn-count sojourn-zero" : "sojourn-count"}
                      whole
                      value={count}
                      onChange={(next) => edit(withCount(latest(session), k, i, next))}
                    />
                  </td>
                ))
              )}
              <td>
                <Remove
                  label={`Remove batch ${k + 1}`}
                  disabled={draft.batches.length === 1}
                  onClick={() => session.restructure(withoutBatch(latest(session), k))}
                />
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

export function Editors({ session }: { session: Session }): JSX.Element {
  const { draft, restructure } = session;
  const [tab, setTab] = useState<"queues" | "batches" | "orders">("queues");
  const [wantedPage, setPage] = useState(0);
  const lastPage = Math.max(0, Math.ceil(draft.batches.length / BATCHES_A_PAGE) - 1);
  const page = Math.min(wantedPage, lastPage);
  const table = useMemo(
    () =>
      tab === "queues" ? (
        <QueueTable session={session} />
      ) : (
        <BatchTable session={session} page={page} />
      ),
    [tab, page, draft.queues, draft.route, draft.batches, draft.discipline, draft.limit],
  );
  const labels = {
    queues: `Edit queues (${draft.queues.length})`,
    batches: `Edit batches (${draft.batches.length})`,
    orders: "Read an order file",
  };
  return (
    <section>
      <div class="sojourn-row sojourn-tabs">
        <Tabs
          label="Editors"
          value={tab}
          options={optionsOf(labels)}
          onChange={(next) => setTab(next)}
        />
        {tab === "queues" && (
          <button
            disabled={draft.queues.length >= MOST_QUEUES}
            onClick={() => restructure(withNewQueue(draft))}
          >
            Add queue
          </button>
        )}
        {tab === "batches" && (
          <div class="sojourn-row">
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
            <button onClick={() => restructure(rescaled(draft))}>Rescale to sum 1</button>
            <button onClick={() => (setPage(Infinity), restructure(withNewBatch(draft)))}>
              Add batch
            </button>
          </div>
        )}
      </div>
      <div role="tabpanel" aria-label={labels[tab]}>
        {tab !== "orders" && <div class="sojourn-editor">{table}</div>}
        {tab === "queues" && draft.route && <p class="sojourn-note">{routeInWords(draft)}</p>}
        <div hidden={tab !== "orders"}>
          <OrdersForm session={session} />
        </div>
      </div>
    </section>
  );
}
