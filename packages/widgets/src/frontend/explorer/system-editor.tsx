import type { JSX } from "preact";
import { capitalised } from "../../explorer/terms";
import { Choice, NumberField, optionsOf, TextField } from "./fields";
import type { Session } from "./session";

const DISPATCHES = {
  random: "At random",
  "in-turn": "In turn",
  "least-work": "To the least work",
  pool: "From one line",
};
export const UNITS = {
  millisecond: "Milliseconds",
  second: "Seconds",
  minute: "Minutes",
  hour: "Hours",
  day: "Days",
};

export function SystemEditor({ session }: { session: Session }): JSX.Element {
  const { draft, terms, edit } = session;
  const { servers = 1, dispatch = "random", cart, arrivals } = draft;
  const many = `${capitalised(terms.server)}s`;
  const cartLabel = `Most ${terms.orders} in a cart`;
  return (
    <div class="sojourn-orders">
      <div class="sojourn-row">
        <NumberField
          caption={many}
          label={many}
          field="servers"
          whole
          value={servers}
          onChange={(next) => edit("withKeys", { servers: next })}
        />
        <Choice
          caption={`${capitalised(terms.orders)} go`}
          label="Dispatch"
          value={dispatch}
          options={optionsOf(DISPATCHES)}
          disabled={servers === 1}
          onChange={(next) => edit("withKeys", { dispatch: next })}
        />
        <NumberField
          caption={cartLabel}
          label={cartLabel}
          field="cart"
          class="sojourn-wide"
          placeholder="no limit"
          whole
          value={cart ?? ("" as unknown as number)}
          onChange={(next) => edit("withKeys", { cart: String(next).trim() === "" ? null : next })}
        />
        {arrivals && (
          <button onClick={() => edit("withSteadyArrivals")}>
            Make the {arrivals.type === "profile" ? "profile of" : "renewal"} arrivals Poisson
          </button>
        )}
      </div>
      <div class="sojourn-row">
        <TextField
          caption="Name"
          label="Name of the model"
          field="name"
          class="sojourn-long"
          value={draft.name ?? ""}
          onChange={(name) => edit("withKeys", { name: name || null })}
        />
        <Choice
          caption="Its times are in"
          label="Time unit"
          value={draft.timeUnit ?? ""}
          options={optionsOf({ "": "No unit", ...UNITS })}
          onChange={(unit) => edit("withKeys", { timeUnit: unit || null })}
        />
      </div>
      <p class="sojourn-note">
        Each {terms.server} walks the whole route. A cart, or any dispatch but at random, has no
        exact answer and is simulated. The unit names the model's numbers; it does not convert them.
      </p>
    </div>
  );
}
