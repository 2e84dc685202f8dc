import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { FigureClick } from "../../controls/figure-widget";
import { type View, VIEWS } from "../../explorer/contract";
import type { FigureSpec } from "../../figures/figure";
import { Plot } from "../plot";
import { OutOfDate } from "./cards";
import { AdviceView, Moves, PromiseForm } from "./decide";
import { Choice, optionsOf, Tabs, Checkbox } from "./fields";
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

const REPLAY_VIEWS = { "": "By hour or day", hour: "By hour", day: "By day", backlog: "Backlog" };

function TabOptions({ session }: { session: Session }): JSX.Element | null {
  const { options, set, act } = session;
  switch (options.tab) {
    case "compare":
      return (
        <Checkbox
          label="Relative to the best"
          value={options.relative}
          onChange={(relative) => set({ relative })}
        />
      );
    case "distribution":
      return (
        <>
          <Choice
            label="Function"
            value={options.show}
            options={optionsOf({ cdf: "Distribution", tail: "Tail", density: "Density" })}
            onChange={(show) => set({ show })}
          />
          <Checkbox
            label="All disciplines"
            value={options.allDisciplines}
            onChange={(allDisciplines) => set({ allDisciplines })}
          />
          <button onClick={() => act({ type: "simulate" })}>Check by simulation</button>
        </>
      );
    case "timeline":
      return <button onClick={() => set({ seed: options.seed + 1 })}>Another run</button>;
    case "replay":
      return (
        <Choice
          label="Replay shown"
          value={options.replayBy}
          options={optionsOf(REPLAY_VIEWS)}
          onChange={(replayBy) => set({ replayBy })}
        />
      );
    case "scenario":
      return (
        <>
          <button onClick={() => act({ type: "return" })}>Go back to it</button>
          <button onClick={() => act({ type: "drop" })}>Forget it</button>
        </>
      );
    default:
      return null;
  }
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

/** The tabs that apply to the current model, as [key, label] pairs. */
function viewsOf({ files, scenario, draft, options }: Session): [View, string][] {
  const offered: Partial<Record<View, boolean>> = {
    map: !draft.timeUnit,
    replay: Boolean(files.inUse?.timed),
    scenario: Boolean(scenario),
  };
  return optionsOf(VIEWS).filter(([view]) => view === options.tab || (offered[view] ?? true));
}

export function Results({ session }: { session: Session }): JSX.Element {
  const { options, panel, status, stale, replacements, act, set } = session;
  const { tab, measure, of, relative, show, replayBy, seed } = options;
  const view = [measure, of, relative, show, replayBy, seed, replacements].join();
  const onClick =
    panel?.tab === "map"
      ? ({ x, y }: FigureClick): void => act({ type: "point", load: x, ratio: y })
      : undefined;
  // Hide the previous tab's content until this tab's arrives.
  const isElsewhere = panel?.tab !== tab && stale.panel;
  const { advice } = panel ?? {};
  return (
    <section>
      <div class="sojourn-row sojourn-tabs">
        <Tabs
          label="Views"
          value={tab}
          options={viewsOf(session)}
          onChange={(next) => set({ tab: next })}
        />
        <div class="sojourn-row">
          {stale.panel && !isElsewhere && <OutOfDate />}
          <TabOptions session={session} />
        </div>
      </div>
      {tab === "decide" && <PromiseForm session={session} />}
      <div
        class={`sojourn-panel${stale.panel ? " sojourn-stale" : ""}${isElsewhere ? " sojourn-elsewhere" : ""}`}
        role="tabpanel"
        aria-label={VIEWS[tab]}
        aria-busy={stale.panel || status.progress !== null}
        data-tab={panel?.tab}
      >
        <Busy session={session} />
        {advice && <AdviceView session={session} advice={advice} />}
        {advice && <Remarks warnings={panel!.warnings} />}
        <div class="sojourn-figures">
          {advice && <Moves session={session} advice={advice} />}
          {panel?.figures.map((figure, k) => (
            <PlotArea key={`${panel.tab} ${k}`} figure={figure} view={view} onClick={onClick} />
          ))}
        </div>
        {panel && <Tables tables={panel.tables} />}
        {panel && <Remarks warnings={advice ? [] : panel.warnings} notes={panel.notes} />}
      </div>
    </section>
  );
}
