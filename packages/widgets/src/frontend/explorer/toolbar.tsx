import type { AnyDiscipline } from "@sojourn/core";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { type FileRole, MEASURES, PRESETS } from "../../explorer/contract";
import { COLOURS } from "../../figures/style";
import { pictureOf } from "../pictures";
import { policiesOf, withEveryDiscipline, withTraffic } from "./edits";
import { Choice, Labelled, NumberField, optionsOf } from "./fields";
import { saveAs, type Session } from "./session";

export const DISCIPLINES = {
  exhaustive: "Exhaustive",
  "locally-gated": "Locally gated",
  "globally-gated": "Globally gated",
  "k-limited": "k-limited",
  decrementing: "Decrementing",
};

export function FilePicker({
  session,
  role,
  accept,
  text,
}: {
  session: Session;
  role: FileRole;
  accept: string;
  text: string;
}): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const picked = (): void => {
    const file = input.current!.files?.[0];
    if (file) void session.upload(role, file).then(() => (input.current!.value = ""));
  };
  return (
    <>
      <button onClick={() => input.current!.click()}>{text}</button>
      <input ref={input} type="file" accept={accept} data-role={role} hidden onChange={picked} />
    </>
  );
}

/** A list of actions, which shows its own name again after each. */
function Menu<T extends string>({
  text,
  options,
  onPick,
}: {
  text: string;
  options: [T, string][];
  onPick(key: T): void;
}): JSX.Element {
  const close = (event: Event): void => {
    const menu = (event.currentTarget as HTMLElement).closest("details")!;
    menu.open = false;
    menu.querySelector("summary")!.focus();
  };
  const onFocusOut = (event: FocusEvent): void => {
    const menu = event.currentTarget as HTMLDetailsElement;
    if (event.relatedTarget && !menu.contains(event.relatedTarget as Node)) menu.open = false;
  };
  return (
    <details
      class="sojourn-menu"
      onFocusOut={onFocusOut}
      onKeyDown={(event) => event.key === "Escape" && close(event)}
    >
      <summary>{text}</summary>
      <div>
        {options.map(([key, label]) => (
          <button key={key} onClick={(event) => (close(event), onPick(key))}>
            {label}
          </button>
        ))}
      </div>
    </details>
  );
}

export function Toolbar({ session }: { session: Session }): JSX.Element {
  const { link, draft, panel, undo } = session;
  const formats = {
    json: "Model as JSON",
    csv: "Numbers as CSV",
    ...(panel?.figures.length ? { svg: "Figure as SVG", png: "Figure as PNG" } : {}),
    ...(link.canExport ? { html: "Live page as HTML" } : {}),
  };
  const save = (format: keyof typeof formats): void => {
    if (format !== "svg" && format !== "png") return link.send({ type: "save", format });
    panel!.figures.forEach(
      (figure, k) =>
        void pictureOf(figure, format, 2).then((url) =>
          saveAs(`${panel!.tab}${k ? `-${k + 1}` : ""}.${format}`, url),
        ),
    );
  };
  return (
    <div class="sojourn-row sojourn-toolbar">
      <strong>{draft.name ?? "Polling system"}</strong>
      <button disabled={!undo} onClick={undo}>
        Undo
      </button>
      <Menu
        text="Start from"
        options={optionsOf(PRESETS)}
        onPick={(name) => link.send({ type: "preset", name })}
      />
      <FilePicker session={session} role="model" accept=".json" text="Open model" />
      <Menu text="Save" options={optionsOf(formats)} onPick={save} />
    </div>
  );
}

export function Traffic({ session }: { session: Session }): JSX.Element {
  const { draft, summary, settings, edit } = session;
  const load = draft.load ?? summary?.load ?? 0.5;
  const setLoad = (value: number): void => edit(withTraffic(draft, { load: value }));
  const setRate = (value: number): void => edit(withTraffic(draft, { arrivalRate: value }));
  const own = policiesOf(draft);
  const policy = own.every((discipline) => discipline === own[0]) ? own[0] : "mixed";
  const choices = optionsOf({ ...DISCIPLINES, ...(policy === "mixed" && { mixed: "Mixed" }) });
  return (
    <div
      class={
        draft.load === undefined ? "sojourn-row sojourn-rate-held" : "sojourn-row sojourn-load-held"
      }
    >
      <label
        class="sojourn-load"
        title="Of the load and the rate, the one in bold stays fixed as you edit times and batches."
      >
        <span>Load ρ</span>
        <input
          type="range"
          aria-label="Load slider"
          min={0.01}
          max={0.99}
          step={0.01}
          value={load}
          onInput={({ currentTarget }) => setLoad(Number(currentTarget.value))}
        />
      </label>
      <NumberField label="Load" field="load" value={load} onChange={setLoad} />
      <Labelled text="Rate λ">
        <NumberField
          label="Arrival rate"
          field="arrivalRate"
          class="sojourn-wide"
          value={draft.arrivalRate ?? summary?.arrivalRate ?? 0}
          onChange={setRate}
        />
      </Labelled>
      <Labelled text="Service">
        <Choice
          label="Discipline"
          value={policy}
          options={choices}
          onChange={(next) => next !== "mixed" && edit(withEveryDiscipline(draft, next))}
        />
      </Labelled>
      {draft.limit !== undefined && (
        <Labelled text="k">
          <NumberField
            label="Limit"
            field="limit"
            whole
            value={draft.limit}
            onChange={(limit) => edit({ ...draft, limit })}
          />
        </Labelled>
      )}
      <Labelled text="Judge by">
        <Choice
          label="Measure"
          value={settings.measure}
          options={optionsOf(MEASURES)}
          onChange={(measure) => session.configure({ measure })}
        />
      </Labelled>
    </div>
  );
}

/** The disciplines side by side. Pressing one puts the model under it. */
export function Cards({ session }: { session: Session }): JSX.Element | null {
  const { summary, draft } = session;
  if (!summary) return null;
  return (
    <div class="sojourn-cards" role="group" aria-label={summary.measure}>
      {summary.cards.map(({ discipline, label, value, verdict, best }) => (
        <button
          key={discipline}
          class={best ? "sojourn-card sojourn-best" : "sojourn-card"}
          style={{ "--colour": COLOURS[discipline] }}
          title={`${summary.measure}. Press to use this discipline.`}
          aria-pressed={discipline === summary.policy}
          onClick={() =>
            discipline !== summary.policy &&
            session.restructure(withEveryDiscipline(draft, discipline as AnyDiscipline))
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
    </div>
  );
}
