import type { JSX } from "preact";
import { isTimed } from "../../explorer/document";
import { capitalised } from "../../explorer/terms";
import { Choice, ListField, NumberField, optionsOf, TextField } from "./fields";
import { inUnit } from "./queue-editor";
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

function Arrivals({ session }: { session: Session }): JSX.Element {
  const {
    draft: { arrivals },
    edit,
  } = session;
  const kinds = {
    poisson: "At one rate (Poisson)",
    profile: "By a profile of rates",
    ...(arrivals?.type === "renewal" && { renewal: "With the model's gaps" }),
  };
  return (
    <div class="sojourn-row">
      <Choice
        caption="Arrivals"
        label="Arrivals"
        value={arrivals?.type ?? "poisson"}
        options={optionsOf(kinds)}
        onChange={(kind) => edit(kind === "profile" ? "withProfile" : "withSteadyArrivals")}
      />
      {arrivals?.type === "profile" && (
        <>
          <ListField
            caption="in proportion to"
            label="Rates of the profile"
            field="arrivals.weights"
            class="sojourn-long"
            value={arrivals.weights as number[]}
            onChange={(weights) => edit("withKeys", { arrivals: { ...arrivals, weights } })}
          />
          <NumberField
            caption={inUnit("each for", session)}
            label="Step of the profile"
            field="arrivals.step"
            value={arrivals.step}
            onChange={(step) => edit("withKeys", { arrivals: { ...arrivals, step } })}
          />
        </>
      )}
    </div>
  );
}

export function SystemEditor({ session }: { session: Session }): JSX.Element {
  const { draft, terms, edit } = session;
  const { servers = 1, dispatch, cart } = draft;
  // With a roster, leaving it open means another dispatch.
  const isOpen = isTimed(session.orders);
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
          value={dispatch ?? (isOpen ? "" : "random")}
          options={optionsOf({ ...(isOpen && { "": "As is usual" }), ...DISPATCHES })}
          disabled={servers === 1 && !isOpen}
          onChange={(next) => edit("withKeys", { dispatch: next || null })}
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
      </div>
      <Arrivals session={session} />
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
        Each {terms.server} walks the whole route.
        {isOpen && " As is usual, orders go at random, but from one line under a roster."} A cart, a
        profile, or any dispatch but at random, has no exact answer and is simulated. The unit names
        the model's numbers; it does not convert them.
      </p>
    </div>
  );
}
