import type { AnyDiscipline, AnyPolicy, AnyQueue } from "@sojourn/core";
import { UNIT_SYMBOLS } from "@sojourn/core/units";
import type { JSX } from "preact";
import { labelsOf } from "../../explorer/changes";
import { nameOf, parameterFor, PARAMETERS, policiesOf } from "../../explorer/edits";
import { capitalised } from "../../explorer/terms";
import { DurationField } from "./duration-field";
import { Choice, Headings, NumberField, optionsOf, Remove, TextField } from "./fields";
import type { Session } from "./session";

const DISCIPLINES = {
  exhaustive: "Exhaustive",
  "locally-gated": "Locally gated",
  "globally-gated": "Globally gated",
  "k-limited": "k-limited",
  "time-limited": "Time-limited",
  decrementing: "Decrementing",
  bernoulli: "Bernoulli",
  "binomial-gated": "Binomial-gated",
};

const CAPTIONS: Partial<Record<string, string>> = { "k-limited": "k", "time-limited": "time" };

export const inUnit = (text: string, { draft: { timeUnit } }: Session): string =>
  timeUnit ? `${text} (${UNIT_SYMBOLS[timeUnit]})` : text;

function QueueRow(props: {
  session: Session;
  i: number;
  typed: string;
  discipline: AnyPolicy;
}): JSX.Element {
  const { session, i, typed, discipline } = props;
  const { draft, edit } = session;
  const queue = draft.queues[i];
  const name = nameOf(draft, i);
  const field = `queues[${i}]`;
  const change = (changes: Partial<AnyQueue>): void => edit("withQueue", i, changes);
  const timeField = (key: "service" | "switchover", label: string): JSX.Element => (
    <DurationField
      label={`${name} ${label}`}
      field={`${field}.${key}`}
      value={queue[key]!}
      onChange={(time) => change({ [key]: time })}
    />
  );
  const parameter = PARAMETERS[discipline];
  const global = discipline === "globally-gated";
  const choices = optionsOf<Record<string, string>>({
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
          value={typed}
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
              discipline: next as AnyQueue["discipline"],
              ...parameterFor(draft, next),
            })
          }
        />
        {parameter && (
          <NumberField
            label={`${name} ${parameter}`}
            field={`${field}.${parameter}`}
            class="sojourn-count"
            whole={discipline === "k-limited"}
            value={queue[parameter] ?? draft[parameter]!}
            onChange={(value) => change({ [parameter]: value })}
          />
        )}
      </td>
      <td>{timeField("service", "service")}</td>
      <td>
        {draft.travel || queue.switchover === undefined ? (
          <span class="sojourn-note">{draft.travel ? "By travel times" : "By stop"}</span>
        ) : (
          timeField("switchover", "switch-over")
        )}
      </td>
      <td>
        <Remove
          label={`Remove ${name}`}
          disabled={draft.queues.length === 1}
          onClick={() => edit("withoutQueue", i)}
        />
      </td>
    </tr>
  );
}

/** A row that sets a time at all queues at once, shown if four or more queues all share it. */
function EveryQueue({ session: { draft, edit } }: { session: Session }): JSX.Element | null {
  const fieldFor = (key: "service" | "switchover", label: string): JSX.Element | false => {
    const [first, ...others] = draft.queues.map((queue) => queue[key]);
    const isShared = others.every((other) => JSON.stringify(other) === JSON.stringify(first));
    return (
      isShared &&
      first !== undefined &&
      !(key === "switchover" && draft.travel) && (
        <DurationField
          label={`Every ${label}`}
          field={`queues[0].${key}`}
          value={first}
          onChange={(time) => edit("withEveryQueue", { [key]: time })}
        />
      )
    );
  };
  const fields = [fieldFor("service", "service"), fieldFor("switchover", "switch-over")];
  if (draft.queues.length < 4 || !fields.some(Boolean)) return null;
  return (
    <tr class="sojourn-every">
      <td colSpan={2}>All queues</td>
      <td>{fields[0]}</td>
      <td>{fields[1]}</td>
      <td />
    </tr>
  );
}

export function QueueTable({ session }: { session: Session }): JSX.Element {
  const { terms, draft } = session;
  const labels = labelsOf(session);
  const times = [terms.service, `${terms.switchover} after it`].map((text) =>
    inUnit(text, session),
  );
  return (
    <table>
      <Headings texts={["Queue", "Discipline", ...times, ""]} />
      <tbody>
        <EveryQueue session={session} />
        {policiesOf(draft).map((discipline, i) => (
          <QueueRow key={i} session={session} i={i} typed={labels[i]} discipline={discipline} />
        ))}
      </tbody>
    </table>
  );
}

/** A dropdown that sets one discipline for every stop. */
export function EveryDiscipline({ session: { draft, edit } }: { session: Session }): JSX.Element {
  const own = policiesOf(draft);
  const policy = own.every((discipline) => discipline === own[0]) ? own[0] : "mixed";
  const choices = optionsOf<Record<string, string>>({
    ...DISCIPLINES,
    ...(policy === "mixed" && { mixed: "Mixed" }),
  });
  return (
    <>
      <Choice
        caption="Discipline"
        label="Discipline"
        value={policy}
        options={choices}
        onChange={(next) => next !== "mixed" && edit("withEveryDiscipline", next as AnyDiscipline)}
      />
      {(["limit", "chance"] as const).map(
        (key) =>
          draft[key] !== undefined && (
            <NumberField
              caption={CAPTIONS[policy] ?? key}
              label={capitalised(key)}
              field={key}
              whole={policy === "k-limited"}
              value={draft[key]}
              onChange={(value) => edit("withKeys", { [key]: value })}
            />
          ),
      )}
    </>
  );
}
