import { reject } from "../input/errors";
import { type BatchTime, ofClass, timeName } from "../input/measure";
import { sparseOf, splitCounts } from "../model/batches/by-queue";
import { type Counts, countsLabel } from "../model/batches/listed";
import { className, classNames, classOrder } from "../model/classes";
import { type CustomerTime, waitingAt } from "../model/subject";
import { isVisited, type System } from "../model/system";
import { validateCounts } from "../model/validate";
import { once } from "../numerics/arrays";
import { quote } from "../text/wording";
import type { ClassSolution } from "./solution";

/** A model's waits and batch times, by name. What is known of each, a `Time`, is the caller's to make. */
export class Times<Time> {
  /**
   * @param system - As the model gives it.
   * @param split - The same, with its priorities written out as queues.
   */
  constructor(
    private readonly system: System,
    private readonly split: System,
    private readonly make: (subject: CustomerTime, name: string) => Time,
  ) {}

  /** T or D of an arbitrary batch, of class number `k` if that is given. */
  ofAnyBatch(kind: BatchTime, k?: number): Time {
    return this.named({ kind, class: k }, timeName(kind, this.system.timeUnit));
  }

  ofBatch(kind: BatchTime, counts: Counts, k?: number): Time {
    const { system } = this;
    const { names, indexOf, priorities, timeUnit } = system;
    const given = sparseOf(validateCounts(counts, indexOf), indexOf);
    const missed = given.find((i, at) => at % 2 === 0 && !isVisited(system, i));
    if (missed !== undefined) {
      const where = `${quote(names[missed])}, where the route has no stop`;
      reject("counts", `is ${quote(counts)}, with customers for ${where}. Leave them out.`);
    }
    if (k === undefined && priorities.length > 1) {
      reject(
        "counts",
        `is ${quote(counts)}, but with priorities a batch's time depends on its class. Use classes[0].${kind}Of(counts), or another class's.`,
      );
    }
    const batch =
      priorities.length > 1
        ? splitCounts(given, priorities.length, priorities.indexOf(className(system, k)!))
        : given;
    const label = kind === "sojourn" && !timeUnit ? "Sojourn time" : timeName(kind, timeUnit);
    return this.named({ kind, class: k, batch }, `${label} of ${countsLabel(given, names)}`);
  }

  /** Null if no such customer comes to the queue. */
  wait(queue: number, k?: number): Time | null {
    const subject = { kind: "wait", queue, class: k } as const;
    if (waitingAt(this.split, subject).length === 0) return null;
    return this.named(subject, `Waiting time at ${this.system.names[queue]}`);
  }

  /** The most urgent first. */
  classes(): ClassSolution<Time>[] {
    const { system } = this;
    return classOrder(classNames(system), system).map((k) => {
      const { name, share } = system.batches.classes[k];
      const delivery = once(() => this.ofAnyBatch("delivery", k));
      const waits = once(() => system.names.map((_, i) => this.wait(i, k)));
      return {
        name,
        share,
        sojourn: this.ofAnyBatch("sojourn", k),
        get delivery() {
          return delivery();
        },
        get waits() {
          return waits();
        },
        sojournOf: (counts) => this.ofBatch("sojourn", counts, k),
        deliveryOf: (counts) => this.ofBatch("delivery", counts, k),
      };
    });
  }

  private named(subject: CustomerTime, name: string): Time {
    return this.make(subject, ofClass(name, className(this.system, subject.class)));
  }
}
