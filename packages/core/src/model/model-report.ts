import { InputError } from "../input/errors";
import { rowsOf } from "./batch-table";
import type { DurationSpec } from "./durations";
import { compile } from "./system";
import { formatNumber, type Report } from "../text/report";
import { batchLabel, POLICY_LABELS } from "./labels";

function durationLabel(spec: DurationSpec): string {
  if (typeof spec === "number") return `constant ${formatNumber(spec)}`;
  const { type, ...fields } = spec;
  const parts = Object.entries(fields).map(([key, value]: [string, number | readonly number[]]) => {
    if (typeof value === "number") {
      return `${key === "secondMoment" ? "second moment" : key} ${formatNumber(value)}`;
    }
    return value.length > 4
      ? `${value.length} ${key}`
      : `${key} ${value.map((x) => formatNumber(x)).join(" / ")}`;
  });
  return [...(type ? [type] : []), ...parts].join(", ");
}

/** A model as tables, or nothing if `value` is not a valid model. */
export function modelReport(value: unknown): Report | undefined {
  if (typeof value !== "object" || value === null || !("queues" in value && "batches" in value)) {
    return undefined;
  }
  try {
    const { model, system, warnings } = compile(value);
    const queues = model.queues.map(({ service, switchover }, i) => [
      system.names[i],
      POLICY_LABELS[system.disciplines[i]] +
        (system.limit[i] < Infinity ? ` (${system.limit[i]})` : ""),
      durationLabel(service),
      durationLabel(switchover),
    ]);
    const batches = rowsOf(system.batches).map((row, k) => [
      batchLabel(system, row),
      system.batches.probability[k],
    ]);
    const title = `${model.name ?? "Model"}, at load ${formatNumber(system.load)}`;
    const tables = [
      { title, columns: ["Queue", "Discipline", "Service", "Switch-over"], rows: queues },
      { columns: ["Batch", "Probability"], rows: batches },
    ];
    return { tables, warnings };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
