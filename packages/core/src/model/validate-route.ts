import { limits } from "../input/limits";
import { counted, quote, suggest } from "../text/wording";
import type { QueueIndex } from "./batches/by-queue";
import { checkDuration } from "./durations";
import type { Findings } from "./findings";
import { type AnyModel, disciplineOf, type AnyStop } from "./model";
import { disciplineAt, stopsOf, switchoversOf } from "./route";

const IN_GLOBAL =
  "in a globally gated model. Remove it, or choose another discipline for the model.";

function checkTravel({ travel }: AnyModel, names: readonly string[], findings: Findings): void {
  if (!travel) return;
  const { reject } = findings.under("");
  const queues = counted(names.length, "queue");
  if (travel.length !== names.length) {
    const remedy = "Give one row for each queue, with its times to every queue.";
    return reject("travel", `has ${counted(travel.length, "row")} for ${queues}. ${remedy}`);
  }
  travel.forEach((row, i) => {
    if (row.length !== names.length) {
      const remedy = `Give the time from ${quote(names[i])} to every queue, itself included.`;
      reject(
        `travel[${i}]`,
        `is ${quote(row)}: ${counted(row.length, "time")} for ${queues}. ${remedy}`,
      );
    }
    row.forEach((time, j) => {
      if (typeof time !== "number") checkDuration(time, findings.under(`travel[${i}][${j}].`));
    });
  });
}

function checkStops(model: AnyModel, indexOf: QueueIndex, findings: Findings): void {
  const { route = [] } = model;
  const longest = limits.leadCycles * route.length;
  route.forEach((item, v) => {
    const { reject } = findings.under(`route[${v}]`);
    const stop: AnyStop = typeof item === "string" ? { queue: item } : item;
    const { queue, discipline, lead, switchover } = stop;
    if (!indexOf.has(queue)) {
      const remedy = suggest(queue, [...indexOf.keys()]);
      reject(item === stop ? ".queue" : "", `is ${quote(queue)}, which is no queue. ${remedy}`);
    }
    if (switchover !== undefined) {
      checkDuration(switchover, findings.under(`route[${v}].switchover.`));
    }
    if (model.discipline === "globally-gated") {
      if (discipline) reject(".discipline", `is ${quote(discipline)} ${IN_GLOBAL}`);
      if (lead !== undefined) reject(".lead", `is ${lead} ${IN_GLOBAL}`);
    } else if (lead !== undefined && discipline && discipline !== "locally-gated") {
      const remedy = "A lead makes a stop gated: remove one of the two.";
      reject(".lead", `is ${lead}, but the stop's discipline is ${quote(discipline)}. ${remedy}`);
    } else if (lead !== undefined && lead > longest) {
      const limit = `the limit of ${limits.leadCycles} cycles (limits.leadCycles)`;
      reject(".lead", `is ${lead}, above ${limit}. Use ${longest} or less.`);
    }
  });
}

function checkDisciplines(
  model: AnyModel,
  stops: readonly AnyStop[],
  indexOf: QueueIndex,
  findings: Findings,
): void {
  const limited = model.queues.map((queue) => disciplineOf(model, queue) === "k-limited");
  const needsLimit = model.queues.map(() => false);
  for (const stop of stops) {
    const i = indexOf.get(stop.queue)!;
    if (disciplineAt(model, stop, i) === "k-limited") limited[i] = needsLimit[i] = true;
  }
  model.queues.forEach(({ discipline, limit }, i) => {
    const { reject } = findings.under(`queues[${i}].`);
    if (discipline && model.discipline === "globally-gated") {
      reject("discipline", `is ${quote(discipline)} ${IN_GLOBAL}`);
    }
    if (needsLimit[i] && (limit ?? model.limit) === undefined) {
      reject("limit", "is missing. Say how many customers a k-limited visit may serve, such as 2.");
    } else if (!limited[i] && limit !== undefined) {
      reject("limit", `is ${limit}, but the queue is not "k-limited". Make it so, or remove it.`);
    }
  });
  if (model.limit !== undefined && !limited.includes(true)) {
    const remedy = 'Set discipline to "k-limited", or remove it.';
    findings.under("").reject("limit", `is ${model.limit}, but no queue is k-limited. ${remedy}`);
  }
}

/** Checks the route, the travel times and the disciplines. */
export function checkRoute(model: AnyModel, indexOf: QueueIndex, findings: Findings): void {
  const names = [...indexOf.keys()];
  const before = findings.problems.length;
  checkTravel(model, names, findings);
  checkStops(model, indexOf, findings);
  if (findings.problems.length > before) return;

  const stops = stopsOf(model, names);
  checkDisciplines(model, stops, indexOf, findings);
  const switchovers = switchoversOf(model, stops, indexOf);
  const lacking = stops.filter((_, v) => switchovers[v] === undefined);
  for (const name of new Set(lacking.map(({ queue }) => queue))) {
    const remedy = `Give the time to move on from ${quote(name)}, such as 0.5, or give the model travel times.`;
    findings.under(`queues[${indexOf.get(name)}].`).reject("switchover", `is missing. ${remedy}`);
  }
  if (stops.at(-1)!.dropOff === false && !stops.some(({ dropOff }) => dropOff)) {
    const remedy = "Set dropOff to true at the stop after which batches are handed over.";
    const { reject } = findings.under(`route[${stops.length - 1}].`);
    reject("dropOff", `is false, and no other stop is a drop-off. ${remedy}`);
  }
}
