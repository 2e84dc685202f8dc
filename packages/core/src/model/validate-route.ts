import { limits } from "../input/limits";
import { counted, listOf, quote, suggest } from "../text/wording";
import type { QueueIndex } from "./batches/by-queue";
import { checkDuration } from "./durations";
import type { Objections } from "./durations/duration";
import type { Findings } from "./findings";
import {
  type AnyDiscipline,
  type AnyModel,
  type AnyStop,
  disciplineOf,
  DISCIPLINES,
} from "./model";
import { VISIT_RULES } from "./policies";
import { aboutValues, checkTotal } from "./probabilities";
import { isLimited, planSlots, type Slot, switchoversOf } from "./route";
import { entriesOf, type StopEntry, stopsOf } from "./shorthand";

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

/** Checks what a stop, or an entry of its list, says of its queue and its gate. */
function checkEntry(
  model: AnyModel,
  entry: string | Partial<StopEntry>,
  indexOf: QueueIndex,
  { reject }: Objections,
): void {
  const { queue, discipline, lead } =
    typeof entry === "string" ? ({ queue: entry } as StopEntry) : entry;
  const longest = limits.leadCycles * model.route!.length;
  if (queue !== undefined && !indexOf.has(queue)) {
    const remedy = suggest(queue, [...indexOf.keys()]);
    reject(
      typeof entry === "string" ? "" : ".queue",
      `is ${quote(queue)}, which is no queue. ${remedy}`,
    );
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
}

function checkStops(model: AnyModel, indexOf: QueueIndex, findings: Findings): void {
  model.route?.forEach((stop, v) => {
    const objections = findings.under(`route[${v}]`);
    checkEntry(model, stop, indexOf, objections);
    if (typeof stop === "string") return;
    const { queue, queues, switchover } = stop;
    if (switchover !== undefined) {
      checkDuration(switchover, findings.under(`route[${v}].switchover.`));
    }
    if (!queues) {
      if (queue === undefined) {
        objections.reject(".queue", "is missing. Give a queue's name, or a list as queues.");
      }
      return;
    }
    queues.forEach((entry, c) =>
      checkEntry(model, entry, indexOf, findings.under(`route[${v}].queues[${c}]`)),
    );
    const listed = entriesOf(stop).map((entry) => entry.queue);
    const twice = listed.find((name, c) => listed.indexOf(name) < c);
    if (twice !== undefined) {
      objections.reject(".queues", `has ${quote(twice)} twice. List each queue once.`);
    }
    if (queue !== undefined && queue !== listed[0]) {
      objections.reject(
        ".queue",
        `is ${quote(queue)}, but queues begins with ${quote(listed[0])}. Remove one of the two.`,
      );
    }
  });
}

/** Checks that each discipline has its `limit` or `chance`, and that none is given in vain. */
function checkParameters(model: AnyModel, byStop: readonly Slot[][], findings: Findings): void {
  const limited = byStop.filter((slots) => slots.some(isLimited)).flat();
  if (
    limited.length === 0 &&
    [model, ...model.queues].every(({ limit, chance }) => (limit ?? chance) === undefined)
  ) {
    return;
  }
  const used = model.queues.map(() => new Set<AnyDiscipline>());
  for (const { queue, discipline } of limited) used[queue].add(discipline);
  for (const key of ["limit", "chance"] as const) {
    const readers = DISCIPLINES.filter((name) => VISIT_RULES[name]?.parameter?.key === key);
    const complaints = new Map<string, string>();
    let isRead = false;
    model.queues.forEach((queue, i) => {
      const field = `queues[${i}].${key}`;
      const value = queue[key] ?? model[key];
      const own = readers.filter((name) => used[i].has(name));
      for (const name of own) {
        const { meaning, wanted, accepts } = VISIT_RULES[name]!.parameter!;
        if (value === undefined) complaints.set(field, `is missing. Say ${meaning}.`);
        else if (!accepts(value)) {
          complaints.set(queue[key] === undefined ? key : field, `is ${value}. Use ${wanted}.`);
        }
      }
      if (own.length > 0 || readers.includes(disciplineOf(model, queue))) isRead = true;
      else if (queue[key] !== undefined) {
        complaints.set(
          field,
          `is ${value}, but the queue is not ${listOf(readers.map(quote))}. Make it so, or remove it.`,
        );
      }
    });
    if (model[key] !== undefined && !isRead) {
      complaints.set(
        key,
        `is ${model[key]}, but no queue is ${listOf(readers)}. Set discipline to ${listOf(readers.map(quote))}, or remove it.`,
      );
    }
    for (const [field, complaint] of complaints) findings.under("").reject(field, complaint);
  }
}

function checkRouting(
  { routing }: AnyModel,
  stops: readonly AnyStop[],
  names: readonly string[],
  findings: Findings,
): void {
  if (typeof routing !== "object") return;
  const objections = findings.under("");
  const served = new Set(stops.flatMap(entriesOf).map(({ queue }) => queue));
  const places = new Set(stops.map(({ queue }) => queue));
  if (routing.length !== names.length || routing.some((row) => row.length !== names.length)) {
    const remedy =
      "Give a row for each queue, with the probability of going from it to every queue.";
    return objections.reject(
      "routing",
      `is ${quote(routing)}, but there ${names.length === 1 ? "is" : "are"} ${counted(names.length, "queue")}. ${remedy}`,
    );
  }
  routing.forEach((row, i) => {
    // The server is never at a queue that is first at no stop, so that row is not read.
    if (!places.has(names[i])) return;
    checkTotal(`routing[${i}]`, row, aboutValues(objections));
    const j = row.findIndex((chance, to) => chance > 0 && !served.has(names[to]));
    if (j >= 0) {
      objections.reject(
        `routing[${i}][${j}]`,
        `is ${row[j]}, but the route has no stop at ${quote(names[j])}. Add one, or use 0.`,
      );
    }
  });
}

/** Checks the route, the travel times, the disciplines and the routing. */
export function checkRoute(model: AnyModel, indexOf: QueueIndex, findings: Findings): void {
  const names = [...indexOf.keys()];
  const before = findings.problems.length;
  checkTravel(model, names, findings);
  checkStops(model, indexOf, findings);
  if (findings.problems.length > before) return;

  const stops = stopsOf(model, names);
  model.queues.forEach(({ discipline }, i) => {
    if (discipline && model.discipline === "globally-gated") {
      findings.under(`queues[${i}].`).reject("discipline", `is ${quote(discipline)} ${IN_GLOBAL}`);
    }
  });
  checkParameters(
    model,
    stops.map((stop, v) => planSlots(model, stop, v, indexOf)),
    findings,
  );
  checkRouting(model, stops, names, findings);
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
