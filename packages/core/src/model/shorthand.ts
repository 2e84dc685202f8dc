// Stops and priorities may be written as names alone. These functions write them out, and back.
// The explorer's view uses them too, so they import nothing but types.
import type { AnyDiscipline, AnyModel, AnyStop, Priority } from "./model";

export type StopEntry = Pick<AnyStop, "queue" | "discipline" | "lead">;

/** The queues that a stop serves, each with what it sets for itself. */
export function entriesOf({ queue, queues }: AnyStop): StopEntry[] {
  return (queues ?? [queue]).map((entry) => (typeof entry === "string" ? { queue: entry } : entry));
}

/** The route's stops as objects, each with a `queue`. */
export function stopsOf({ route }: Pick<AnyModel, "route">, names: readonly string[]): AnyStop[] {
  return (route ?? names).map((stop) =>
    typeof stop === "string"
      ? { queue: stop }
      : stop.queues
        ? { ...stop, queue: entriesOf(stop)[0].queue }
        : stop,
  );
}

/** The inverse of `stopsOf`, for one stop: the queue's name alone, if it has no other key. */
export function shortened<Given extends StopEntry>(
  stop: Given & Pick<AnyStop, "queues">,
): Given | string {
  const { queue, ...rest } = stop;
  return stop.queues ? (rest as unknown as Given) : Object.keys(rest).length === 0 ? queue : stop;
}

/** The entries of `priorities`, each as an object. */
export function prioritiesOf({
  priorities = [],
}: Pick<AnyModel, "priorities">): Exclude<Priority<AnyDiscipline>, string>[] {
  return priorities.map((entry) => (typeof entry === "string" ? { class: entry } : entry));
}
