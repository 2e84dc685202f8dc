// See docs/methods.md#priorities.
import { reject } from "../input/errors";
import { enforce } from "../input/limits";
import { indices, tabulate } from "../numerics/arrays";
import { quote, suggest } from "../text/wording";
import { assemble, type Compiled, type Parts, type System } from "./system";

/** The indices of `names`, in the order in which results list those classes: the most urgent first. */
export function classOrder(
  names: readonly string[],
  { priorities }: Pick<Parts, "priorities">,
): number[] {
  return indices(names.length).sort(
    (a, b) => priorities.indexOf(names[a]) - priorities.indexOf(names[b]),
  );
}

export const classNames = ({ batches }: Pick<Parts, "batches">): string[] =>
  batches.classes.map(({ name }) => name);

export const className = (
  { batches }: Pick<Parts, "batches">,
  index?: number,
): string | undefined => (index === undefined ? undefined : batches.classes[index].name);

/** The index of the class that the option `class` names, among those that have batches. */
export function classIndex(names: readonly string[], name: string): number {
  if (names.includes(name)) return names.indexOf(name);
  const remedy =
    names.length > 0
      ? suggest(name, names)
      : 'Give the batches classes, such as class: "express", or remove it.';
  return reject("class", `is ${quote(name)}, but no batch has that class. ${remedy}`);
}

/** The queues of a system that stand for queue `i` of its model. */
export const partsOf = ({ ranks }: Pick<System, "ranks">, i: number): number[] =>
  tabulate(ranks, (rank) => i * ranks + rank);

/** The same model with the system that `priorities` is shorthand for: each queue split into one for each class. */
export function splitByClass(compiled: Compiled): Compiled {
  const { system } = compiled;
  const { priorities, names, stops } = system;
  const ranks = priorities.length;
  if (ranks === 0) return compiled;
  enforce(
    "queues",
    "queues × priorities",
    ranks * names.length,
    "Merge some classes, or simulate.",
  );
  const repeated = <T>(byQueue: readonly T[]): T[] =>
    byQueue.flatMap((value) => priorities.map(() => value));
  const split = assemble({
    ...system,
    ranks,
    priorities: [],
    names: repeated(names),
    service: repeated(system.service),
    serviceOrder: repeated(system.serviceOrder),
    batches: system.batches.split(priorities),
    stops: stops.map((stop) => ({
      ...stop,
      queue: stop.queue * ranks,
      slots: stop.slots.map((slot) => ({
        ...slot,
        queue: slot.queue * ranks + slot.rank,
        rank: 0,
      })),
    })),
  });
  return { ...compiled, system: split };
}
