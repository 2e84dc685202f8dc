import type { AnyDurationSpec } from "@sojourn/core";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { namesOf } from "../../explorer/edits";
import { meanOf } from "../../explorer/families";
import { DurationField } from "./duration-field";
import { Checkbox, Choice, type FieldProps, ListField, namedOptions, NumberField } from "./fields";
import { inUnit } from "./queue-editor";
import type { Session } from "./session";

/** More queues than this have their travel times shown a row at a time. */
const MOST_IN_MATRIX = 12;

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

export function Travel({ session }: { session: Session }): JSX.Element {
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
