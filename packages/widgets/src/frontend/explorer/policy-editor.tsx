// Who is served next, where the server goes, and the classes' priorities.
import type { AnyModel } from "@sojourn/core";
import { prioritiesOf } from "@sojourn/core/shorthand";
import type { JSX } from "preact";
import { compact, replaced } from "../../explorer/edits";
import { classesOf } from "../../explorer/policy-edits";
import { Checkbox, Choice, Headings, Movers, optionsOf } from "./fields";
import type { Session } from "./session";

/** The first choice of each is its default. */
const POLICIES = {
  serviceOrder: {
    label: "Served next",
    choices: {
      "first-come": "First come",
      "last-come": "Last come",
      random: "At random",
      "shortest-first": "Shortest first",
    },
  },
  routing: {
    label: "Next stop",
    choices: {
      fixed: "Along the route",
      "skip-empty": "Skip empty queues",
      "longest-queue": "Longest queue",
      "oldest-batch": "Longest waiting",
    },
  },
  whenEmpty: { label: "With no work", choices: { walk: "Walk on", wait: "Wait" } },
};

const GATES = {
  "": "As its queue",
  exhaustive: "Exhaustive",
  "locally-gated": "Locally gated",
  "globally-gated": "Globally gated",
};

function Priorities({ session: { draft, edit } }: { session: Session }): JSX.Element {
  const ranked = prioritiesOf(draft);
  const put = (next: AnyModel["priorities"]): void => edit("withPriorities", next);
  const row = (entry: (typeof ranked)[number], k: number): JSX.Element => {
    const gate = entry.discipline ?? "";
    const choices = { ...GATES, ...(!(gate in GATES) && { [gate]: gate }) };
    const setGate = (next: string): void =>
      put(replaced(ranked, k, compact({ ...entry, discipline: (next || undefined) as never })));
    const swap = (by: number): void =>
      put(replaced(replaced(ranked, k, ranked[k + by]), k + by, entry));
    return (
      <tr key={k}>
        <td>{k + 1}</td>
        <td>{entry.class}</td>
        <td>
          <Choice<string>
            label={`Discipline of class ${k + 1}`}
            value={gate}
            options={optionsOf(choices)}
            onChange={setGate}
          />
        </td>
        <td>
          <Movers what="class" index={k} count={ranked.length} onMove={swap} />
        </td>
      </tr>
    );
  };
  return (
    <div class="sojourn-editor">
      <table>
        <Headings texts={["Priority", "Class", "Discipline", ""]} />
        <tbody>{ranked.map(row)}</tbody>
      </table>
    </div>
  );
}

export function PolicyEditor({ session }: { session: Session }): JSX.Element {
  const { draft, terms, edit } = session;
  const classes = classesOf(draft);
  const policy = (key: keyof typeof POLICIES): JSX.Element => {
    const { label, choices } = POLICIES[key];
    const [usual] = Object.keys(choices);
    const value = draft[key] ?? usual;
    const isMatrix = typeof value !== "string";
    return (
      <Choice<string>
        key={key}
        caption={label}
        label={label}
        value={isMatrix ? "matrix" : value}
        options={optionsOf({ ...choices, ...(isMatrix && { matrix: "By its matrix" }) })}
        onChange={(next) => edit("withKeys", { [key]: next === usual ? null : next })}
      />
    );
  };
  return (
    <div class="sojourn-orders">
      <div class="sojourn-row">{optionsOf(POLICIES).map(([key]) => policy(key))}</div>
      <div class="sojourn-row">
        {classes.length > 0 && (
          <Checkbox
            label="Serve the classes by priority"
            value={Boolean(draft.priorities)}
            onChange={(on) => edit("withPriorities", on ? classes : null)}
          />
        )}
        <button onClick={() => edit("withClasses", classes.length === 0)}>
          {classes.length > 0 ? "Remove the classes" : "Add an express class"}
        </button>
      </div>
      {draft.priorities && <Priorities session={session} />}
      <p class="sojourn-note">
        Priorities have an exact answer. Any choice but the first in the top row is simulated. Each
        kind of {terms.order} has its class beside its probability.
      </p>
    </div>
  );
}
