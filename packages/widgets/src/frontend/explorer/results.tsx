import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { FigureClick } from "../../controls/figure-widget";
import type { TabControl } from "../../explorer/contract";
import { isTimed, type Options } from "../../explorer/document";
import type { FigureSpec } from "../../figures/figure";
import { Plot } from "../plot";
import { OutOfDate } from "./cards";
import { AdviceView, AppliedMoves, Moves, Verdicts } from "./decide";
import { Choice, optionsOf, Tabs, Checkbox } from "./fields";
import { Formulas } from "./formulas";
import { PromiseForm } from "./promise-form";
import { RosterEditor } from "./roster-editor";
import type { Session } from "./session";
import { Remarks, Tables } from "./tables";

type PlotAreaProps = { figure: FigureSpec; view: string; onClick?(click: FigureClick): void };

function PlotArea({ figure, view, onClick }: PlotAreaProps): JSX.Element {
  const node = useRef<HTMLDivElement>(null);
  const plot = useRef<Plot | undefined>(undefined);
  useLayoutEffect(() => {
    const own = (plot.current = new Plot(node.current!));
    return () => own.dispose();
  }, []);
  useLayoutEffect(() => void (plot.current!.onClick = onClick), [onClick]);
  // `view` only changes along with `figure`, so it need not be a dependency.
  useLayoutEffect(() => void plot.current!.draw(figure, view), [figure]);
  return <div ref={node} />;
}

function Control({ session, control }: { session: Session; control: TabControl }): JSX.Element {
  const { label } = control;
  if ("action" in control) {
    return <button onClick={() => session.act(control.action)}>{label}</button>;
  }
  const { option, choices } = control;
  const value = session.options[option];
  const onChange = (next: unknown): void => session.set({ [option]: next });
  if (!choices) return <Checkbox label={label} value={Boolean(value)} onChange={onChange} />;
  const chosen = String(value) in choices ? String(value) : Object.keys(choices)[0];
  return (
    <Choice<string> label={label} value={chosen} options={optionsOf(choices)} onChange={onChange} />
  );
}

/** The progress bar and Cancel button or, once stopped, a button to resume. */
export function Busy({ session }: { session: Session }): JSX.Element | null {
  const { status, client, link, act } = session;
  const { progress, stopped } = status;
  if (stopped && !client.isWaiting) {
    return (
      <div class="sojourn-row sojourn-busy" role="status">
        Stopped
        <button onClick={() => act({ type: "resume" })}>Go on</button>
      </div>
    );
  }
  if (!link.connected() || (!progress && !client.isWaiting)) return null;
  const { stage = "Waiting for the kernel", done = 0, total = 0 } = progress ?? {};
  return (
    <div class="sojourn-row sojourn-busy sojourn-working">
      {stage}
      {total > 1 && total < Infinity ? (
        <progress key="some" max={total} value={done} />
      ) : (
        <progress key="any" />
      )}
      <button onClick={() => act({ type: "cancel" })}>Cancel</button>
    </div>
  );
}

export function Results({ session }: { session: Session }): JSX.Element {
  const { options, tabs, panel, status, stale, replacements, act, set, worded } = session;
  const {
    key: tab,
    label,
    inputs,
    controls,
  } = tabs.find(({ key }) => key === options.tab) ?? tabs[0];
  const view = JSON.stringify([
    inputs.map((input) => options[input as keyof Options]),
    replacements,
  ]);
  const onClick =
    panel?.tab === "map"
      ? ({ x, y }: FigureClick): void => act({ type: "point", load: x, ratio: y })
      : undefined;
  // Hide the previous tab's content until this tab's arrives.
  const isElsewhere = panel?.tab !== tab && stale.panel;
  const { verdicts, advice, formulas } = panel ?? {};
  return (
    <section>
      <div class="sojourn-row sojourn-tabs">
        <Tabs
          label="Views"
          value={tab}
          options={tabs.map((one) => [one.key, one.label])}
          onChange={(next) => set({ tab: next })}
        />
        <div class="sojourn-row">
          {stale.panel && !isElsewhere && <OutOfDate />}
          {controls.map((control) => (
            <Control key={control.label} session={session} control={control} />
          ))}
        </div>
      </div>
      {inputs.includes("within") && (tab === "decide" || isTimed(session.orders)) && (
        <PromiseForm session={session} movesProducts={inputs.includes("maxMoves")} />
      )}
      {inputs.includes("cheapest") && <RosterEditor session={session} />}
      {status.failure && (
        <div class="sojourn-error" role="alert">
          {worded(status.failure)}
        </div>
      )}
      <div
        class={`sojourn-panel${stale.panel ? " sojourn-stale" : ""}${isElsewhere ? " sojourn-elsewhere" : ""}`}
        role="tabpanel"
        aria-label={label}
        aria-busy={(stale.panel && status.problems.length === 0) || status.progress !== null}
        data-tab={panel?.tab}
      >
        {verdicts && <Verdicts session={session} verdicts={verdicts} />}
        {advice && <AdviceView session={session} advice={advice} />}
        {verdicts && <Remarks warnings={panel!.warnings} most={1} />}
        <Busy session={session} />
        {formulas && <Formulas formulas={formulas} />}
        <div class="sojourn-figures">
          {advice && <Moves session={session} advice={advice} />}
          {panel?.figures.map((figure, k) => (
            <PlotArea key={`${panel.tab} ${k}`} figure={figure} view={view} onClick={onClick} />
          ))}
        </div>
        {advice && <AppliedMoves session={session} />}
        {panel && <Tables tables={panel.tables} />}
        {panel && <Remarks warnings={verdicts ? [] : panel.warnings} notes={panel.notes} />}
      </div>
    </section>
  );
}
