import { periodOf, rateText } from "@sojourn/core/units";
import type { JSX } from "preact";
import { trafficOf } from "../../explorer/changes";
import { MEASURES } from "../../explorer/contract";
import { Choice, NumberField, optionsOf } from "./fields";
import type { Session } from "./session";

const scaled = (value: number, factor: number): number =>
  typeof value === "number" ? Number((value * factor).toPrecision(13)) : value;

/** Says whether the load or the rate is held fixed during edits, with a button to switch. */
export function Held({ session }: { session: Session }): JSX.Element {
  const { draft, status, terms, act } = session;
  const { load, arrivalRate } = trafficOf(draft, status.work);
  const holdsRate = draft.load === undefined;
  const rate = draft.timeUnit ? "demand" : "rate";
  const value = holdsRate ? arrivalRate : load;
  const at =
    typeof value !== "number"
      ? ""
      : ` at ${holdsRate ? rateText(value, draft) : Number(value.toPrecision(6))}`;
  return (
    <span class="sojourn-held">
      {holdsRate
        ? `The ${rate} is held${at}; the load follows your edits.`
        : `The load is held${at}; the ${rate} follows your edits.`}{" "}
      <button
        class="sojourn-link"
        title={`What stays as it is when you edit times, ${terms.orders} or ${terms.server}s`}
        onClick={() => act({ type: "hold", what: holdsRate ? "load" : "arrivalRate" })}
      >
        Hold the {holdsRate ? "load" : rate}
      </button>
    </span>
  );
}

export function Traffic({ session }: { session: Session }): JSX.Element {
  const { draft, status, options, terms, act, edit, set } = session;
  const { load, arrivalRate } = trafficOf(draft, status.work);
  const period = draft.timeUnit ? periodOf(draft.timeUnit).length : 1;
  const setLoad = (value: number): void => act({ type: "load", value });
  const times = draft.timeUnit
    ? { sojourn: "completion", delivery: "delivery" }
    : { sojourn: "sojourn T", delivery: "delivery D" };
  return (
    <div
      class={`sojourn-row sojourn-traffic ${draft.load === undefined ? "sojourn-rate-held" : "sojourn-load-held"}`}
    >
      <label
        class="sojourn-load"
        title={`The share of time that a ${terms.server} is at work in a queue`}
      >
        <span>{terms.load}</span>
        <input
          type="range"
          aria-label="Load slider"
          min={0.01}
          max={0.99}
          step={0.01}
          value={load}
          onInput={({ currentTarget }) => setLoad(Number(currentTarget.value))}
          onPointerUp={() => session.client.leaveField()}
        />
      </label>
      <NumberField
        label="Load"
        field="load"
        value={scaled(load, 1)}
        digits={draft.load === undefined ? 3 : 6}
        onChange={setLoad}
      />
      <NumberField
        caption={terms.rate}
        label={draft.timeUnit ? terms.rate : "Arrival rate"}
        field="arrivalRate"
        class={draft.timeUnit ? "sojourn-rate" : "sojourn-rate sojourn-wide"}
        value={scaled(arrivalRate, period)}
        digits={draft.timeUnit ? 4 : 6}
        onChange={(value) =>
          edit("withTraffic", { arrivalRate: typeof value === "number" ? value / period : value })
        }
      />
      <span class="sojourn-duration sojourn-judge">
        <Choice
          caption="Judge by"
          label="Measure"
          value={options.measure}
          options={optionsOf(MEASURES)}
          onChange={(measure) => set({ measure })}
        />
        <Choice
          caption="of"
          label="Time judged"
          value={options.of}
          options={optionsOf(times)}
          onChange={(of) => set({ of })}
        />
      </span>
    </div>
  );
}
