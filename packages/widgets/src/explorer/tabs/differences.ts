// What differs between the kept scenario and the present one.
import type { AnyModel } from "@sojourn/core";
import {
  asRate,
  type Cell,
  compile,
  durationLabel,
  listOf,
  POLICY_LABELS,
  policyOf,
  queueNames,
  rounded,
  slotsLabel,
  stopName,
  type Table,
  totalRate,
} from "@sojourn/core/internal";
import type { Question } from "../compute/jobs";
import { capitalised, termsOf } from "../terms";

export const NAMES = ["Kept scenario", "Present"];

type Scenario = { model: AnyModel } & Omit<NonNullable<Question["kept"]>, "sameOrders">;

/** Its settings as table cells, keyed by their labels. */
function traitsOf({ model, roster, file, moves }: Scenario): Map<string, Cell> {
  const { system } = compile(model);
  const { timeUnit, queues, route, cart } = model;
  const terms = termsOf(system);
  const names = queueNames(model);
  const stops = system.stops.map(
    (stop) =>
      stopName(stop, system) +
      (policyOf(system) === "mixed" &&
      stop.slots.some(({ discipline }) => discipline !== "exhaustive")
        ? ` (${slotsLabel(stop.slots, system).toLowerCase()})`
        : "") +
      (route && stop.dropOff ? ", drop-off" : ""),
  );
  return new Map<string, Cell>([
    [timeUnit ? "Demand" : terms.rate, asRate(Number(rounded(totalRate(system), 9)), system)],
    [terms.load, Number(rounded(system.load))],
    [`${capitalised(terms.server)}s`, system.servers],
    ["Dispatch", system.dispatch],
    [
      "Roster",
      roster
        ?.map(
          (shift) =>
            `${shift.pickers} on ${[shift.days, shift.start && `${shift.start}-${shift.end}`, shift.breaks && `less ${shift.breaks}`].filter(Boolean).join(" ")}`,
        )
        .join("; ") ?? "none",
    ],
    ["Order file", file ?? "none"],
    ["Products moved", moves],
    ["Cart", cart ?? "no limit"],
    ["Discipline", POLICY_LABELS[policyOf(system)]],
    ...(model.priorities
      ? [["Priorities", system.priorities.join(", then ")] as [string, Cell]]
      : []),
    ["Order of service", [...new Set(system.serviceOrder)].join(", ")],
    ["Routing", typeof system.routing === "string" ? system.routing : "by chance"],
    ["When empty", system.waitsWhenEmpty ? "wait" : "walk"],
    ["Limit", model.limit ?? null],
    ["Chance", model.chance ?? null],
    ["Route", stops.join(" → ")],
    ...queues.flatMap(({ service, switchover }, i): [string, Cell][] => [
      [`${terms.service} at ${names[i]}`, durationLabel(service, timeUnit)],
      [
        `${terms.switchover} after ${names[i]}`,
        switchover === undefined || model.travel ? null : durationLabel(switchover, timeUnit),
      ],
    ]),
  ]);
}

export function differences(both: [Scenario, Scenario]): { tables: Table[]; notes: string[] } {
  const differ = (one: unknown, other: unknown): boolean =>
    JSON.stringify(one) !== JSON.stringify(other);
  const [kept, present] = both.map(({ model }) => model);
  const [before, now] = both.map(traitsOf);
  const rows = [...new Set([...before.keys(), ...now.keys()])]
    .map((trait) => [trait, before.get(trait), now.get(trait)])
    .filter(([, one, other]) => differ(one, other));
  const words = {
    batches: termsOf(present).orders,
    travel: "travel times",
    arrivals: "arrivals",
    route: "stops",
  };
  const others = (["batches", "travel", "arrivals", "route"] as const)
    .filter(
      (key) =>
        differ(kept[key], present[key]) &&
        !(key === "route" && before.get("Route") !== now.get("Route")),
    )
    .map((key) => words[key]);
  const none =
    rows.length === 0
      ? ["The present model is the kept one. Edit it, and see here what that does."]
      : [];
  return {
    tables: rows.length > 0 ? [{ columns: ["What differs", ...NAMES], rows }] : [],
    notes:
      others.length > 0
        ? [`The ${listOf(others, "and")} differ${rows.length > 0 ? " too" : ""}.`]
        : none,
  };
}
