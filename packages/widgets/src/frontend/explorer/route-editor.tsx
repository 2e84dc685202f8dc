import type { AnyStop } from "@sojourn/core";
import { entriesOf } from "@sojourn/core/shorthand";
import type { JSX } from "preact";
import { namesOf, stopsOf } from "../../explorer/edits";
import { meanOf } from "../../explorer/families";
import { dropOffsOf } from "../../explorer/route-edits";
import { DurationField } from "./duration-field";
import { Choice, Headings, Movers, namedOptions, NumberField, optionsOf, Remove } from "./fields";
import { inUnit } from "./queue-editor";
import { RouteDrawing } from "./route-drawing";
import type { Session } from "./session";
import { Travel } from "./travel-editor";

const GATES = {
  usual: "As its queue",
  exhaustive: "Exhaustive",
  "locally-gated": "Gated on arrival",
  lead: "Gated earlier",
};

type StopRowProps = { session: Session; stop: AnyStop; v: number; dropOff: boolean };

function StopRow({ session, stop, v, dropOff }: StopRowProps): JSX.Element {
  const { draft, terms, edit } = session;
  const names = namesOf(draft);
  const stops = stopsOf(draft);
  const label = `stop ${v + 1}`;
  const [from, to] = [stop, stops[(v + 1) % stops.length]].map(({ queue }) => names.indexOf(queue));
  const usual = draft.travel?.[from]?.[to] ?? draft.queues[from]?.switchover;
  const global = draft.discipline === "globally-gated";
  const gate = stop.lead !== undefined ? "lead" : (stop.discipline ?? "usual");
  const gates = optionsOf<Record<string, string>>(
    global ? { usual: "Globally gated" } : { [gate]: gate, ...GATES },
  );
  const setGate = (next: string): void =>
    edit("withStop", v, {
      lead: next === "lead" ? 1 : null,
      discipline: next === "lead" || next === "usual" ? null : (next as AnyStop["discipline"]),
    });
  return (
    <tr>
      <td>{v + 1}</td>
      <td>
        <Choice
          label={`Queue of ${label}`}
          value={stop.queue}
          options={namedOptions(names)}
          onChange={(queue) => edit("withStop", v, { queue })}
        />
        {entriesOf(stop)
          .slice(1)
          .map(({ queue }) => `, then ${queue}`)}
      </td>
      <td>
        <Choice
          label={`Gate of ${label}`}
          value={gate}
          options={gates}
          disabled={global}
          onChange={setGate}
        />
        {stop.lead !== undefined && (
          <NumberField
            caption="by stops"
            label={`Lead of ${label}`}
            field={`route[${v}].lead`}
            class="sojourn-count"
            whole
            value={stop.lead}
            onChange={(lead) => edit("withStop", v, { lead })}
          />
        )}
      </td>
      <td>
        {stop.switchover === undefined ? (
          <button
            class="sojourn-link"
            aria-label={`Give ${label} its own ${terms.switchover.toLowerCase()}`}
            onClick={() => edit("withStop", v, { switchover: usual ?? 0 })}
          >
            {usual === undefined
              ? "None"
              : `${Number(Number(meanOf(usual)).toPrecision(6))}, ${draft.travel ? "by travel" : "as its queue"}`}
          </button>
        ) : (
          <>
            <DurationField
              label={`Stop ${v + 1} switch-over`}
              field={`route[${v}].switchover`}
              value={stop.switchover}
              onChange={(switchover) => edit("withStop", v, { switchover })}
            />
            {usual !== undefined && (
              <Remove
                label={`Give ${label} the usual ${terms.switchover.toLowerCase()}`}
                onClick={() => edit("withStop", v, { switchover: null })}
              />
            )}
          </>
        )}
      </td>
      <td>
        <input
          type="checkbox"
          aria-label={`Drop-off after ${label}`}
          checked={dropOff}
          disabled={
            dropOff && dropOffsOf(draft).filter(Boolean).length === 1 && v === stops.length - 1
          }
          onChange={({ currentTarget }) => edit("withDropOff", v, currentTarget.checked)}
        />
      </td>
      <td>
        <Movers
          what="stop"
          index={v}
          count={stops.length}
          onMove={(by) => edit("withStopMoved", v, by)}
        />
        <Remove
          label={`Remove ${label}`}
          disabled={stops.length === 1}
          onClick={() => edit("withoutStop", v)}
        />
      </td>
    </tr>
  );
}

export function RouteEditor({ session }: { session: Session }): JSX.Element {
  const { draft, terms } = session;
  const dropOffs = dropOffsOf(draft);
  const ends = stopsOf(draft).flatMap(({ queue }, v) =>
    dropOffs[v] ? `stop ${v + 1} (${queue})` : [],
  );
  const walk = inUnit(`${terms.switchover} after it`, session);
  return (
    <>
      <RouteDrawing draft={draft} />
      <p class="sojourn-note">
        Finished {terms.orders} are dropped off after {ends.join(", and after ")}.
      </p>
      <div class="sojourn-editor">
        <table>
          <Headings texts={["Stop", "Queue", "Gate", walk, "Then a drop-off", ""]} />
          <tbody>
            {stopsOf(draft).map((stop, v) => (
              <StopRow key={v} session={session} stop={stop} v={v} dropOff={dropOffs[v]} />
            ))}
          </tbody>
        </table>
      </div>
      <Travel session={session} />
    </>
  );
}
