import type { AnyDiscipline } from "@sojourn/core";
import type { JSX } from "preact";
import { COLOURS, NEUTRAL } from "../../figures/style";
import { overloadText } from "./messages";
import type { Session } from "./session";
import { Remarks } from "./tables";
import { Held } from "./traffic";

export const OutOfDate = (): JSX.Element => <span class="sojourn-badge">Out of date</span>;

/** A card for each discipline. Clicking one switches the model to that discipline. */
export function Cards({ session }: { session: Session }): JSX.Element {
  const { summary, status, stale, edit, set } = session;
  return (
    <>
      <div class="sojourn-row sojourn-caption">
        <span>
          <strong>{summary?.caption}</strong> {summary && stale.summary && <OutOfDate />}
        </span>
        <Held session={session} />
      </div>
      <div
        class={stale.summary ? "sojourn-cards sojourn-stale" : "sojourn-cards"}
        role="group"
        aria-label={summary?.caption}
        aria-busy={stale.summary}
      >
        {status.overload && summary?.cards.length === 0 && (
          <p class="sojourn-warning">{overloadText(session)}</p>
        )}
        {summary?.cards.map(({ discipline, label, value, verdict, best }) => (
          <button
            key={discipline}
            class={best ? "sojourn-card sojourn-best" : "sojourn-card"}
            style={{ "--colour": COLOURS[discipline] }}
            title={`${summary.caption}. Press to use this discipline.`}
            aria-pressed={discipline === summary.policy}
            onClick={() =>
              discipline !== summary.policy &&
              edit("withEveryDiscipline", discipline as AnyDiscipline)
            }
          >
            <span>
              {label}
              {discipline === summary.policy && <small> in use</small>}
            </span>
            <output>{value}</output>
            <small>{verdict}</small>
          </button>
        ))}
        {summary?.kept && (
          <button
            class="sojourn-card sojourn-kept"
            style={{ "--colour": NEUTRAL }}
            title="Press to compare it in full."
            onClick={() => set({ tab: "scenario" })}
          >
            <span>Kept scenario</span>
            <output>{summary.kept.value}</output>
            <small>{summary.kept.verdict}</small>
          </button>
        )}
      </div>
      <Remarks warnings={summary?.warnings} most={1} />
    </>
  );
}
