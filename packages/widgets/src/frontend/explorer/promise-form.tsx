import type { JSX } from "preact";
import { isTimed, promiseKind } from "../../explorer/document";
import { Choice, NumberField, optionsOf, TextField } from "./fields";
import type { Session } from "./session";

const UNITS = {
  millisecond: "milliseconds",
  second: "seconds",
  minute: "minutes",
  hour: "hours",
  day: "days",
};

/** The promise, as a sentence to fill in. Those by the clock are offered with an order file that has times. */
export function PromiseForm(props: { session: Session; movesProducts: boolean }): JSX.Element {
  const { options, draft, orders, terms, set } = props.session;
  const kind = promiseKind(options, orders);
  const kinds = {
    within: "within",
    cutoff: "by a cut-off:",
    ...(orders?.request.options.due && { due: "by their due times" }),
  };
  const clock = (key: "placedBy" | "dueAt", caption: string, label: string): JSX.Element => (
    <TextField
      caption={caption}
      label={label}
      class="sojourn-clock"
      value={options[key]}
      onChange={(time) => set({ [key]: time })}
    />
  );
  const classes =
    isTimed(orders) && kind !== "due" && orders!.classes.length > 1 ? orders!.classes : [];
  const unit = draft.timeUnit && (
    <Choice
      label="Unit of the promised time"
      value={options.withinUnit}
      options={optionsOf(UNITS)}
      onChange={(withinUnit) => set({ withinUnit })}
    />
  );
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
      {isTimed(orders) ? (
        <Choice
          label="Kind of promise"
          value={kind}
          options={optionsOf(kinds)}
          onChange={(promiseBy) => set({ promiseBy })}
        />
      ) : (
        <span>within</span>
      )}
      {kind === "within" && (
        <NumberField
          label="Promised time"
          placeholder="time"
          value={options.within as number}
          onChange={(within) => set({ within })}
        />
      )}
      {kind === "within" && unit}
      {kind === "cutoff" && clock("placedBy", "placed by", "Placed by, such as 14:00")}
      {kind === "cutoff" && clock("dueAt", "due at", "Due at, such as 17:00")}
      {classes.map((name) => (
        <NumberField
          key={name}
          caption={`${name} within`}
          label={`Time promised for ${name}`}
          placeholder="same"
          value={
            (Object.hasOwn(options.classWithin, name) ? options.classWithin[name] : "") as number
          }
          onChange={(time) => set({ classWithin: { ...options.classWithin, [name]: time } })}
        />
      ))}
      {kind === "cutoff" && classes.length > 0 && unit}
      {props.movesProducts && orders?.products && (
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
