import type { Shift } from "@sojourn/core";
import type { JSX } from "preact";
import { compact, removed, replaced } from "../../explorer/edits";
import { capitalised } from "../../explorer/terms";
import { Headings, NumberField, Remove, TextField } from "./fields";
import type { Session } from "./session";

const TEXTS = {
  days: { label: "Days", class: "sojourn-days", placeholder: "Mon-Fri" },
  start: { label: "Start", class: "sojourn-clock", placeholder: "" },
  end: { label: "End", class: "sojourn-clock", placeholder: "" },
  breaks: { label: "Breaks", class: "sojourn-days", placeholder: "none" },
};

/** Without a roster it shows the model's constant crew, which the first edit makes a roster. */
export function RosterEditor({ session }: { session: Session }): JSX.Element | null {
  const { roster, panel, terms, client, stale, act } = session;
  const rows = roster ?? panel?.roster;
  if (!rows) return null;
  const put = (next: Shift[], field?: string): void => act({ type: "roster", rows: next, field });
  const crew = `${capitalised(terms.server)}s`;
  const row = (shift: Shift, k: number): JSX.Element => {
    const common = (
      key: keyof Shift,
      label: string,
    ): { label: string; field: string; onChange(value: unknown): void } => ({
      label: `${label} of shift ${k + 1}`,
      field: `roster[${k}].${key}`,
      onChange(value) {
        const isLeftOut = value === "" && key !== "days" && key !== "pickers";
        const next = compact({ ...shift, [key]: isLeftOut ? undefined : value });
        put(replaced(rows, k, next), `roster[${k}].${key}`);
      },
    });
    const text = (key: keyof typeof TEXTS): JSX.Element => (
      <td>
        <TextField {...TEXTS[key]} {...common(key, TEXTS[key].label)} value={shift[key] ?? ""} />
      </td>
    );
    return (
      <tr key={k}>
        {(["days", "start", "end"] as const).map(text)}
        <td>
          <NumberField {...common("pickers", crew)} whole value={shift.pickers} />
        </td>
        {text("breaks")}
        <td>
          <Remove
            label={`Remove shift ${k + 1}`}
            disabled={rows.length === 1}
            onClick={() => put(removed(rows, k))}
          />
        </td>
      </tr>
    );
  };
  const usual = rows.filter(({ start }) => start).at(-1) ?? {
    days: "Mon-Fri",
    start: "08:00",
    end: "16:00",
  };
  return (
    <fieldset class="sojourn-roster" disabled={client.isReplacing || (!roster && stale.panel)}>
      <div class="sojourn-editor">
        <table>
          <Headings texts={["Days or date", "Start", "End", crew, "Breaks, as 12:00-12:30", ""]} />
          <tbody>{rows.map(row)}</tbody>
        </table>
      </div>
      <div class="sojourn-row">
        <button onClick={() => put([...rows, { ...usual, pickers: 1 }])}>Add shift</button>
        <button onClick={() => act({ type: "save", format: "roster" })}>Save the roster</button>
        {roster && <button onClick={() => put([])}>Use a constant crew</button>}
      </div>
    </fieldset>
  );
}
