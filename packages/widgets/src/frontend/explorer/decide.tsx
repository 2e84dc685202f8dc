import type { JSX } from "preact";
import { appliedMoves } from "../../explorer/applied-moves";
import type { Advice, Suggestion, Verdict } from "../../explorer/contract";
import type { Session } from "./session";
import { Tables } from "./tables";

/** The first is the answer to act on. An offer's button stands in the last. */
export function Verdicts(props: { session: Session; verdicts: readonly Verdict[] }): JSX.Element {
  const { session, verdicts } = props;
  const offers = session.panel!.offers?.map(({ id, label }) => (
    <button
      key={id}
      class="sojourn-primary"
      disabled={session.stale.panel}
      onClick={() => session.act({ type: "apply", id })}
    >
      {label}
    </button>
  ));
  return (
    <div class="sojourn-verdicts">
      {verdicts.map(({ label, value, detail, assumes, tone }, k) => (
        <div key={label} class="sojourn-verdict" data-tone={tone} role="group" aria-label={label}>
          <span>{label}</span>
          <output>{value ?? "…"}</output>
          <small>{detail}</small>
          {assumes && <small class="sojourn-assumes">{assumes}</small>}
          {k === verdicts.length - 1 && offers}
        </div>
      ))}
    </div>
  );
}

export function AdviceView({ session, advice }: { session: Session; advice: Advice }): JSX.Element {
  const { caption, now, suggestions } = advice;
  const { act, stale, status } = session;
  const judged = suggestions.some(({ promise }) => promise);
  const replayed = suggestions.some(({ real }) => real);
  const row = ({ id, change, detail, result, gain, promise, real }: Suggestion): JSX.Element => (
    <tr key={id}>
      <td class="sojourn-change">
        {change}
        {detail && <small title={detail}>: {detail}</small>}
      </td>
      <td class="sojourn-right">{result}</td>
      <td class="sojourn-right">{gain}</td>
      {replayed && <td data-outcome={real}>{real}</td>}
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
      {suggestions.length > 0 && (
        <div class="sojourn-scroll">
          <table class="sojourn-suggestions">
            <thead>
              <tr>
                <th>Best changes, at a steady demand: from {now} now</th>
                <th class="sojourn-right">{caption}</th>
                <th class="sojourn-right">Gain</th>
                {replayed && (
                  <th title="Whether the promise would be kept on the file's days">Real days</th>
                )}
                {judged && (
                  <th title="Whether the promise would be kept at a steady demand">If steady</th>
                )}
                <th />
              </tr>
            </thead>
            <tbody>{suggestions.map(row)}</tbody>
          </table>
        </div>
      )}
      {now && suggestions.length === 0 && !status.progress && !status.stopped && !stale.panel && (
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
        <strong>
          {moves.cells.length} {session.orders?.moves.length ? "further " : ""}products to move
        </strong>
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

export function AppliedMoves({ session }: { session: Session }): JSX.Element | null {
  const { columns, rows } = appliedMoves(session);
  if (rows.length === 0) return null;
  return (
    <div class="sojourn-applied">
      <div class="sojourn-row">
        <strong>{rows.length} moves applied</strong>
        <button onClick={() => session.act({ type: "save", format: "moved" })}>
          Save the applied moves
        </button>
      </div>
      <Tables tables={[{ columns, cells: rows, figures: [] }]} label="Moves applied" />
    </div>
  );
}
