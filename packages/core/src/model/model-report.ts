import { InputError } from "../input/errors";
import { sum } from "../numerics/arrays";
import { formatNumber, type Report, type Table } from "../text/report";
import { counted } from "../text/wording";
import { arrivalsLabel } from "./arrivals";
import { kindOf } from "./batches";
import { createDuration, type AnyDurationSpec } from "./durations";
import { slotsLabel, stopName } from "./labels";
import { switchoversOf } from "./route";
import { stopsOf } from "./shorthand";
import { compile, type Compiled, totalRate } from "./system";
import {
  asRate,
  batchWords,
  capitalised,
  timeText,
  type TimeUnit,
  UNIT_SYMBOLS,
} from "../text/units";

export function durationLabel(spec: AnyDurationSpec, unit?: TimeUnit): string {
  const text = (key: string, value: number): string =>
    /^(mean|min|max|value)/.test(key)
      ? timeText(value, unit)
      : formatNumber(value) + (unit && key === "secondMoment" ? ` ${UNIT_SYMBOLS[unit]}²` : "");
  if (typeof spec === "number") return `constant ${timeText(spec, unit)}`;
  if (spec.type === "phase-type") {
    const mean = timeText(createDuration(spec).mean, unit);
    return `phase-type, ${counted(spec.initial.length, "phase")}, mean ${mean}`;
  }
  const { type, ...fields } = spec;
  const parts = Object.entries(fields).map(([key, value]: [string, number | readonly number[]]) => {
    if (typeof value === "number") {
      return `${key === "secondMoment" ? "second moment" : key} ${text(key, value)}`;
    }
    return value.length > 4
      ? `${value.length} ${key}`
      : `${key} ${value.map((x) => text(key, x)).join(" / ")}`;
  });
  return [...(type ? [type] : []), ...parts].join(", ");
}

function stopsTable({ model, system }: Compiled): Table {
  const { names, indexOf, stops } = system;
  const switchovers = switchoversOf(model, stopsOf(model, names), indexOf);
  const columns = ["Queue", "Discipline", "Service", "Switch-over"];
  const rows = stops.map((stop, v) => [
    stopName(stop, system),
    slotsLabel(stop.slots, system),
    [
      ...new Set(
        stop.slots.map(({ queue }) => durationLabel(model.queues[queue].service, model.timeUnit)),
      ),
    ].join(" / "),
    durationLabel(switchovers[v]!, model.timeUnit),
  ]);
  if (!model.route) return { columns, rows };
  return {
    columns: ["Stop", ...columns, "Then"],
    rows: rows.map((row, v) => [v + 1, ...row, stops[v].dropOff ? "drop-off" : ""]),
  };
}

/** A model as tables, or nothing if `value` is not a valid model. */
export function modelReport(value: unknown): Report | undefined {
  if (typeof value !== "object" || value === null || !("queues" in value && "batches" in value)) {
    return undefined;
  }
  try {
    const compiled = compile(value);
    const { model, system, warnings } = compiled;
    const total = sum(model.batches.map(({ probability }) => probability));
    const classed = system.batches.classes.length > 0;
    const batches = model.batches
      .filter(({ probability }) => probability > 0)
      .map((batch) => [
        ...(classed ? [batch.class ?? ""] : []),
        kindOf(batch).label(batch, system.indexOf, system.names),
        batch.probability / total,
      ]);
    const title = `${model.name ?? "Model"}, at load ${formatNumber(system.load)}`;
    const operation = [
      ...(model.timeUnit ? [["Demand", asRate(totalRate(system), model)]] : []),
      ...(model.arrivals ? [["Arrivals", arrivalsLabel(model.arrivals)]] : []),
      ...(system.servers > 1
        ? [["Servers", `${system.servers}, with ${system.dispatch} dispatch`]]
        : []),
      ...(model.cart ? [["Places in a cart", model.cart]] : []),
      ...(model.priorities ? [["Priorities", system.priorities.join(", then ")]] : []),
      ...(system.serviceOrder.some((order) => order !== "first-come")
        ? [["Order of service", [...new Set(system.serviceOrder)].join(" / ")]]
        : []),
      ...(system.routing === "fixed"
        ? []
        : [
            [
              "Routing",
              typeof system.routing === "string" ? system.routing : "random, by a matrix",
            ],
          ]),
      ...(system.waitsWhenEmpty ? [["In an empty system", "the server waits"]] : []),
    ];
    const tables = [
      { title, ...stopsTable(compiled) },
      ...(operation.length > 0 ? [{ rows: operation }] : []),
      {
        columns: [
          ...(classed ? ["Class"] : []),
          model.batchName ? capitalised(batchWords(model)[0]) : "Batch",
          "Probability",
        ],
        rows: batches,
      },
    ];
    return { tables, warnings };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
