import type { AnyStop, AnyDurationSpec } from "@sojourn/core";
import { entriesOf } from "@sojourn/core/shorthand";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { namesOf, stopsOf } from "../../explorer/edits";
import { meanOf } from "../../explorer/families";
import { dropOffsOf } from "../../explorer/route-edits";
import {
  Checkbox,
  Choice,
  DurationField,
  type FieldProps,
  Headings,
  ListField,
  namedOptions,
  NumberField,
  optionsOf,
  Remove,
} from "./fields";
import { inUnit } from "./queue-editor";
import { RouteDrawing } from "./route-drawing";
import type { Session } from "./session";

const GATES = {
  usual: "As its queue",
  exhaustive: "Exhaustive",
  "locally-gated": "Gated on arrival",
  lead: "Gated earlier",
};

/** More queues than this have their travel times shown a row at a time. */
const MOST_IN_MATRIX = 12;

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
  const move = (by: number, sign: string): JSX.Element => (
    <button
      class="sojourn-remove"
      aria-label={`Move ${label} ${by < 0 ? "earlier" : "later"}`}
      disabled={!stops[v + by]}
      onClick={() => edit("withStopMoved", v, by)}
    >
      {sign}
    </button>
  );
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
          onChange={({ currentTarget }) => edit("withDropOff", v, currentTarget.checked)}
        />
      </td>
      <td>
        {move(-1, "↑")}
        {move(1, "↓")}
        <Remove
          label={`Remove ${label}`}
          disabled={stops.length === 1}
          onClick={() => edit("withoutStop", v)}
        />
      </td>
    </tr>
  );
}

function TravelTimes({ session }: { session: Session }): JSX.Element {
  const { draft, edit } = session;
  const names = namesOf(draft);
  const travel = draft.travel!;
  const [chosen, setChosen] = useState("");
  const from = Math.max(0, names.indexOf(chosen));
  const props = (i: number, j: number): Omit<FieldProps<AnyDurationSpec>, "value"> => ({
    label: `Travel from ${names[i]} to ${names[j]}`,
    field: `travel[${i}][${j}]`,
    onChange: (time) => edit("withTravelTime", i, j, time),
  });
  if (names.length <= MOST_IN_MATRIX && travel.flat().every((time) => typeof time !== "object")) {
    return (
      <table class="sojourn-batches">
        <thead>
          <tr>
            <th>From, to</th>
            {names.map((name) => (
              <th title={name}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {travel.map((row, i) => (
            <tr key={i}>
              <td>{names[i]}</td>
              {row.map((time, j) => (
                <td key={j}>
                  <NumberField {...props(i, j)} value={time as number} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    );
  }
  return (
    <div class="sojourn-row">
      <Choice
        caption="From"
        label="Travel from"
        value={names[from]}
        options={namedOptions(names)}
        onChange={setChosen}
      />
      {travel[from].map((time, j) => (
        <span key={j} class="sojourn-duration">
          to {names[j]} <DurationField {...props(from, j)} value={time} />
        </span>
      ))}
    </div>
  );
}

function Travel({ session }: { session: Session }): JSX.Element {
  const { draft, edit } = session;
  const along = (): number[] => {
    let position = 0;
    const gaps = draft.queues.map(
      ({ switchover = 1 }, i) => meanOf(draft.travel?.[i][i + 1] ?? switchover) || 0,
    );
    return gaps.map((gap) => Number(((position += gap) - gap).toPrecision(12)));
  };
  const [typed, setTyped] = useState<number[]>();
  const positions = typed ?? along();
  const isComplete = positions.length === draft.queues.length && positions.every(Number.isFinite);
  return (
    <div class="sojourn-travel">
      <div class="sojourn-row">
        <Checkbox
          label="Times between any two queues"
          value={Boolean(draft.travel)}
          onChange={(on) => edit("withTravel", on ? along() : null)}
        />
        {draft.travel && (
          <>
            <ListField
              caption={inUnit("From places along a line", session)}
              label="Each queue's travel time from the start of the line"
              class="sojourn-long"
              value={positions}
              onChange={setTyped}
            />
            <button
              disabled={!isComplete}
              title="It takes one number for each queue"
              onClick={() => (edit("withTravel", positions), setTyped(undefined))}
            >
              Fill in
            </button>
          </>
        )}
      </div>
      {draft.travel && (
        <div class="sojourn-editor">
          <TravelTimes session={session} />
        </div>
      )}
    </div>
  );
}

export function RouteEditor({ session }: { session: Session }): JSX.Element {
  const { draft, terms } = session;
  const dropOffs = dropOffsOf(draft);
  const walk = inUnit(`${terms.switchover} after it`, session);
  return (
    <>
      <RouteDrawing draft={draft} />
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
