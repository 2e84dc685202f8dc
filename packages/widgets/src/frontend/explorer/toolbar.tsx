import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { type FileRole, PRESETS } from "../../explorer/contract";
import { linkTo } from "../links";
import { offerFile } from "../pictures";
import { pictureOfPlot } from "../plot";
import { optionsOf } from "./fields";
import type { Session } from "./session";

type FilePickerProps = { session: Session; role: FileRole; accept: string; text: string };

export function FilePicker({ session, role, accept, text }: FilePickerProps): JSX.Element {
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

type MenuProps<T extends string> = { text: string; options: [T, string][]; onPick(key: T): void };

/** A dropdown menu of actions, labelled `text`. */
function Menu<T extends string>({ text, options, onPick }: MenuProps<T>): JSX.Element {
  const node = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const closeIfOutside = ({ target }: Event): unknown =>
      node.current!.contains(target as Node) || (node.current!.open = false);
    document.addEventListener("pointerdown", closeIfOutside, true);
    return () => document.removeEventListener("pointerdown", closeIfOutside, true);
  }, []);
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
      ref={node}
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

const selectAll = (input: HTMLInputElement | null): void => void (input?.focus(), input?.select());

export function Toolbar({ session }: { session: Session }): JSX.Element {
  const { link, draft, panel, status, stale, scenario, act } = session;
  const bar = useRef<HTMLDivElement>(null);
  const [linked, setLinked] = useState<string>();
  const formats = {
    json: "Model as JSON",
    // Out-of-date results cannot be saved.
    ...(stale.panel ? {} : { csv: "Numbers as CSV" }),
    ...(!stale.panel && panel?.figures.length
      ? { svg: "Figure as SVG", png: "Figure as PNG" }
      : {}),
    ...(link.canExport ? { html: "Live page as HTML" } : {}),
    ...(link.canLink ? { link: "Link to this view" } : {}),
  };
  const save = (format: keyof typeof formats): void => {
    if (format === "link") return setLinked(linkTo(session));
    if (format !== "svg" && format !== "png") return act({ type: "save", format });
    bar
      .current!.parentElement!.querySelectorAll<HTMLElement>(".sojourn-plot")
      .forEach(
        (plot, k) =>
          void pictureOfPlot(plot, format).then((url) =>
            offerFile(`${panel!.tab}${k ? `-${k + 1}` : ""}.${format}`, url),
          ),
      );
  };
  return (
    <div ref={bar} class="sojourn-row sojourn-toolbar">
      <strong>{draft.name ?? "Polling system"}</strong>
      {/* Redo comes first, so that Undo does not move when Redo appears. */}
      {status.canRedo && <button onClick={() => act({ type: "redo" })}>Redo</button>}
      <button disabled={!status.canUndo} onClick={() => act({ type: "undo" })}>
        Undo
      </button>
      <button
        title={`Keeps this model${scenario ? ", in place of the one kept," : ""} to compare your next changes with`}
        disabled={status.problems.length > 0}
        onClick={() => act({ type: "keep" })}
      >
        Keep scenario
      </button>
      <Menu
        text="Start from"
        options={optionsOf(PRESETS)}
        onPick={(name) => act({ type: "preset", name })}
      />
      <FilePicker session={session} role="model" accept=".json" text="Open model" />
      {status.problems.length > 0 ? (
        <button disabled title="Mend the model first">
          Save
        </button>
      ) : (
        <Menu text="Save" options={optionsOf(formats)} onPick={save} />
      )}
      {linked && (
        <label class="sojourn-linked">
          <span>{session.orders ? "Link, without the order file" : "Link"}</span>
          <input
            type="text"
            readOnly
            aria-label="Link to this view"
            value={linked}
            ref={selectAll}
            onBlur={() => setLinked(undefined)}
          />
        </label>
      )}
    </div>
  );
}
