import type { JSX } from "preact";
import type { Advice, Suggestion } from "../../explorer/contract";
import { Choice, NumberField, optionsOf } from "./fields";
import type { Session } from "./session";
import { Tables } from "./tables";

const UNITS = {
  millisecond: "milliseconds",
  second: "seconds",
  minute: "minutes",
  hour: "hours",
  day: "days",
};

/** The promise, as a sentence to fill in. */
export function PromiseForm({ session }: { session: Session }): JSX.Element {
  const { options, draft, files, terms, set } = session;
  return (
    <div class="sojourn-row sojourn-promise">
      <strong>Promise</strong>
      <NumberField
        label="Promised percentage"
        whole
        value={options.percent}
        onChange={(percent) => set({ percent })}
      />
      <span>% of {terms.orders}</span>
      <Choice
        label="Promised event"
        value={options.of}
        options={optionsOf({ sojourn: "done", delivery: "delivered" })}
        onChange={(of) => set({ of })}
      />
      <span>within</span>
      <NumberField
        label="Promised time"
        placeholder="time"
        value={options.within as number}
        onChange={(within) => set({ within })}
      />
      {draft.timeUnit && (
        <Choice
          label="Unit of the promised time"
          value={options.withinUnit}
          options={optionsOf(UNITS)}
          onChange={(withinUnit) => set({ withinUnit })}
        />
      )}
      {files.inUse?.products && (
        <span class="sojourn-apart">
          <NumberField
            caption="Most products to move"
            label="Most products to move"
            whole
            value={options.maxMoves}
            onChange={(maxMoves) => set({ maxMoves })}
          />
        </span>
      )}
    </div>
  );
}

export function AdviceView({ session, advice }: { session: Session; advice: Advice }): JSX.Element {
  const { verdicts, caption, suggestions } = advice;
  const { act, stale, status, terms } = session;
  const judged = suggestions.some(({ promise }) => promise);
  const row = ({ id, change, detail, result, gain, promise }: Suggestion): JSX.Element => (
    <tr key={id}>
      <td class="sojourn-change">
        {change}
        {detail && <small title={detail}>: {detail}</small>}
      </td>
      <td class="sojourn-right">{result}</td>
      <td class="sojourn-right">{gain}</td>
      {judged && <td data-outcome={promise}>{promise}</td>}
      <td>
        <button
          aria-label={`Apply: ${change}`}
          disabled={stale.panel}
          onClick={() => act({ type: "apply", id })}
        >
          Apply
        </button>
      </td>
    </tr>
  );
  return (
    <>
      <div class="sojourn-verdicts">
        {verdicts.map(({ label, value, detail, tone }) => (
          <div key={label} class="sojourn-verdict" data-tone={tone} role="group" aria-label={label}>
            <span>{label}</span>
            <output>{value ?? "…"}</output>
            <small>{detail}</small>
          </div>
        ))}
      </div>
      {suggestions.length > 0 && (
        <table class="sojourn-suggestions">
          <thead>
            <tr>
              <th>Best changes, for the same {terms.orders}</th>
              <th class="sojourn-right">{caption}</th>
              <th class="sojourn-right">Gain</th>
              {judged && (
                <th title="Whether the promise would be kept at a steady demand">If steady</th>
              )}
              <th />
            </tr>
          </thead>
          <tbody>{suggestions.map(row)}</tbody>
        </table>
      )}
      {suggestions.length === 0 && !status.progress && !status.stopped && (
        <p class="sojourn-note">None of the changes tried gains anything.</p>
      )}
    </>
  );
}

export function Moves(props: { session: Session; advice: Advice }): JSX.Element | null {
  const { session, advice } = props;
  const { moves } = advice;
  if (!moves) return null;
  return (
    <div class="sojourn-moves">
      <div class="sojourn-row">
        <strong>{moves.cells.length} products to move</strong>
        <button
          disabled={session.stale.panel}
          onClick={() => session.act({ type: "save", format: "moves" })}
        >
          Save the moves
        </button>
      </div>
      <Tables tables={[moves]} label="Products to move" />
      <p class="sojourn-note">They move in swaps of two, the most useful first.</p>
    </div>
  );
}
