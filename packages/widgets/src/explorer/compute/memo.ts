import type { Progress } from "@sojourn/core";
import { isLong, pieces, roughly, type Work } from "@sojourn/core/internal";

/** A long computation that yields after each step, where it may be abandoned. */
export type Task<Result> = Generator<Progress, Result, void>;

interface Entry {
  running?: Task<unknown>;
  outcome?: { value: unknown } | { error: unknown };
}

/**
 * Caches the last few results of each kind of work, and unfinished work too. So a drag recomputes
 * only what it changes, and the rest resumes where it stopped.
 */
export class Memo {
  private readonly kinds = new Map<string, Map<string, Entry>>();

  /** `label` names the kind of work, and shows as progress. `capacity` results of it are kept. */
  *get<T>(label: string, dependsOn: unknown, work: () => Work<T>, capacity = 3): Task<T> {
    const entries = this.kinds.get(label) ?? new Map<string, Entry>();
    const key = JSON.stringify(dependsOn);
    const entry = entries.get(key) ?? {};
    this.kinds.set(label, entries);
    entries.delete(key);
    if (entries.size >= capacity) entries.delete(entries.keys().next().value!);
    entries.set(key, entry);
    while (!entry.outcome) {
      let step: IteratorResult<Progress, unknown>;
      // An interrupt skips `catch`. Detach the generator first, so that no dead one stays cached.
      const running = entry.running ?? pieces(work());
      entry.running = undefined;
      try {
        step = running.next();
      } catch (error) {
        entry.outcome = { error };
        break;
      }
      if (step.done) entry.outcome = { value: step.value };
      else {
        entry.running = running;
        const { done, total, secondsLeft } = step.value;
        yield {
          stage: label + (isLong(step.value) ? `, about ${roughly(secondsLeft!)} left` : ""),
          done,
          total,
        };
      }
    }
    if ("error" in entry.outcome!) throw entry.outcome.error;
    return entry.outcome!.value as T;
  }
}
