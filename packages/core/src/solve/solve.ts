import { ExactDistribution } from "../distribution/exact";
import { ExactQueueLength } from "../distribution/queue-length";
import { checkChoice, checkOptions } from "../input/checks";
import { reject } from "../input/errors";
import { type BatchTime, ofClass, timeName } from "../input/measure";
import { sparseOf, splitCounts } from "../model/batches/by-queue";
import { type Counts, countsLabel } from "../model/batches/listed";
import { type Policy, policyOf, serverNotes, queueLabels, slotsByQueue } from "../model/labels";
import {
  type AnyModel,
  type Discipline,
  disciplineOf,
  type Model,
  type ModelInput,
} from "../model/model";
import { className, classNames, classOrder, splitByClass } from "../model/classes";
import { type Slot, stopsByQueue } from "../model/route";
import { once, sum } from "../numerics/arrays";
import { classesTable, classWaitsTable } from "../model/class-tables";
import { compile, type Compiled, isVisited, requireExact, totalRate } from "../model/system";
import { validateCounts } from "../model/validate";
import { type Means, meanValues, type Method, METHODS } from "../mva";
import { type Report, REPORT, reportable, type Table } from "../text/report";
import { quote } from "../text/wording";
import { lawFor, type Subject, waitingAt } from "../transform/subject";
import { jointPgf } from "./joint-pgf";
import { phasesOf } from "./phases";
import type { ClassSolution, Phase, QueueSolution, Solution, SolveOptions } from "./solution";
import { asRate, asTime, type TimeUnit, unitOf } from "../text/units";

function queuesTable(
  queues: readonly QueueSolution[],
  disciplines: readonly string[],
  unit?: TimeUnit,
): Table {
  return {
    columns: ["Queue", "Discipline", "Load", "Mean wait", "Mean length", "Mean visit"],
    rows: queues.map(({ name, load, wait, length, visit }, i) => [
      name,
      disciplines[i],
      load,
      asTime(wait?.mean, unit),
      length.mean,
      asTime(visit.mean, unit),
    ]),
  };
}

export class ExactSolution implements Solution<AnyModel> {
  readonly discipline: Policy;
  readonly load: number;
  readonly arrivalRate: number;
  readonly sojourn: ExactDistribution;
  readonly warnings: readonly string[];
  readonly queueLengthPgf: Solution["queueLengthPgf"];
  readonly #compiled: Compiled;
  /** The same, with its priorities written out as queues. */
  readonly #split: Compiled;
  readonly #means: Means;
  #classes?: readonly ClassSolution[];
  #delivery?: ExactDistribution;
  #cycle?: ExactDistribution;
  #queues?: readonly QueueSolution[];
  #phases?: readonly Phase[];

  constructor(compiled: Compiled, method?: Method) {
    const { system, warnings } = compiled;
    this.#compiled = compiled;
    requireExact(system);
    this.#split = splitByClass(compiled);
    this.#means = meanValues(this.#split.system, method);
    this.discipline = policyOf(system) as Policy;
    this.load = system.load;
    this.arrivalRate = totalRate(system);
    this.warnings = warnings;
    this.queueLengthPgf = jointPgf(system, this.#split.system);
    this.sojourn = this.#ofAnyBatch("sojourn");
  }

  get model(): AnyModel {
    return structuredClone(this.#compiled.model);
  }

  get delivery(): ExactDistribution {
    return (this.#delivery ??= this.#ofAnyBatch("delivery"));
  }

  get cycle(): ExactDistribution {
    const { names, stops, cycle } = this.#compiled.system;
    const name = `Cycle time from ${names[stops[0].queue]}`;
    return (this.#cycle ??= this.#time({ kind: "cycle" }, name, cycle));
  }

  get queues(): readonly QueueSolution[] {
    if (!this.#queues) {
      const { system } = this.#compiled;
      const waits = this.#means.waits();
      const stops = stopsByQueue(system.stops, system.size);
      const queues = slotsByQueue(system).map(([slot], i) => this.#queue(i, waits, stops[i], slot));
      this.#queues = reportable(queues, () => ({ tables: [this.#queuesTable()] }));
    }
    return this.#queues;
  }

  get classes(): readonly ClassSolution[] | undefined {
    const { system } = this.#compiled;
    if (system.batches.classes.length === 0) return undefined;
    if (!this.#classes) {
      const classes = classOrder(classNames(system), system).map((k) => this.#class(k));
      this.#classes = reportable(classes, () => ({ tables: this.#classTables(classes) }));
    }
    return this.#classes;
  }

  get phases(): readonly Phase[] {
    return (this.#phases ??= phasesOf(this.#compiled.system, this.#means.positions()));
  }

  sojournOf(counts: Counts): ExactDistribution {
    return this.#ofBatch("sojourn", counts);
  }

  deliveryOf(counts: Counts): ExactDistribution {
    return this.#ofBatch("delivery", counts);
  }

  toJSON(): object {
    const { discipline, load, arrivalRate, sojourn, delivery, cycle, queues, classes, warnings } =
      this;
    const unit = unitOf(this.#compiled.model);
    return {
      ...unit,
      discipline,
      load,
      arrivalRate,
      sojourn,
      delivery,
      cycle,
      queues,
      ...(classes && { classes }),
      warnings,
    };
  }

  [REPORT](): Report {
    const unit = this.#compiled.model.timeUnit;
    const rows = [
      [`Mean ${this.sojourn.name.toLowerCase()}`, asTime(this.sojourn.mean, unit)],
      ["Mean delivery time", asTime(this.delivery.mean, unit)],
      ["Mean cycle time", asTime(this.cycle.mean, unit)],
      ["Load", this.load],
      [unit ? "Demand" : "Arrival rate of batches", asRate(this.arrivalRate, unit)],
    ];
    const title = this.#compiled.model.name;
    return {
      tables: [{ title, rows }, ...this.#classTables(this.classes ?? []), this.#queuesTable()],
      warnings: this.warnings,
      notes: serverNotes(this.#compiled.system),
    };
  }

  #queuesTable(): Table {
    const { model, system } = this.#compiled;
    return queuesTable(this.queues, queueLabels(system), model.timeUnit);
  }

  #time(subject: Subject, name: string, mean: number): ExactDistribution {
    return new ExactDistribution(this.#split, subject, name, mean);
  }

  #classTables(classes: readonly ClassSolution[]): Table[] {
    const { system } = this.#compiled;
    return classes.length > 0
      ? [classesTable(classes, system.timeUnit), classWaitsTable(classes, system)]
      : [];
  }

  #batchTime(subject: Subject & { kind: BatchTime }, name: string): ExactDistribution {
    const law = lawFor(this.#split.system, subject);
    return this.#time(
      subject,
      ofClass(name, className(this.#split.system, subject.class)),
      this.#means.batchTime(subject.kind, law),
    );
  }

  #ofAnyBatch(kind: BatchTime, k?: number): ExactDistribution {
    return this.#batchTime({ kind, class: k }, timeName(kind, this.#compiled.model.timeUnit));
  }

  #ofBatch(kind: BatchTime, counts: Counts, k?: number): ExactDistribution {
    const { system } = this.#compiled;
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
    return this.#batchTime({ kind, class: k, batch }, `${label} of ${countsLabel(given, names)}`);
  }

  /** `means` are those of the split system's queues, for the same class. */
  #wait(queue: number, means: readonly number[], k?: number): ExactDistribution | null {
    const subject = { kind: "wait", queue, class: k } as const;
    const parts = waitingAt(this.#split.system, subject);
    if (parts.length === 0) return null;
    const name = ofClass(
      `Waiting time at ${this.#compiled.system.names[queue]}`,
      className(this.#split.system, k),
    );
    return this.#time(subject, name, sum(parts.map((part) => part.share * means[part.queue])));
  }

  #class(k: number): ClassSolution {
    const { name, share, batches } = this.#split.system.batches.classes[k];
    const delivery = once(() => this.#ofAnyBatch("delivery", k));
    const waits = once(() => {
      const means = this.#means.waits(batches());
      return this.#compiled.system.names.map((_, i) => this.#wait(i, means, k));
    });
    const solution: ClassSolution = {
      name,
      share,
      sojourn: this.#ofAnyBatch("sojourn", k),
      get delivery() {
        return delivery();
      },
      get waits() {
        return waits();
      },
      sojournOf: (counts) => this.#ofBatch("sojourn", counts, k),
      deliveryOf: (counts) => this.#ofBatch("delivery", counts, k),
    };
    return reportable(solution, () => ({ tables: this.#classTables([solution]) }));
  }

  #queue(
    queue: number,
    waits: readonly number[],
    stops: readonly number[],
    slot?: Slot,
  ): QueueSolution {
    const { model, system } = this.#compiled;
    const { names, lambda, rho, cycle } = system;
    const name = names[queue];
    const wait = this.#wait(queue, waits);
    const visit = sum(stops.map((v) => this.#means.visits[v])) / (stops.length || 1);
    const solution: QueueSolution = {
      name,
      discipline: (slot?.discipline ?? disciplineOf(model, model.queues[queue])) as Discipline,
      arrivalRate: lambda[queue],
      load: rho[queue],
      wait,
      length: new ExactQueueLength(this.#split, queue, lambda[queue] * (wait?.mean ?? 0)),
      cycle:
        stops.length > 0
          ? this.#time({ kind: "cycle", queue }, `Cycle time from ${name}`, cycle / stops.length)
          : this.cycle,
      visit: this.#time({ kind: "visit", queue }, `Visit time at ${name}`, visit),
    };
    return reportable(solution, () => ({
      tables: [queuesTable([solution], [queueLabels(system)[queue]], system.timeUnit)],
    }));
  }
}

/**
 * Solves a model exactly, after van der Gaast, Adan and de Koster (2017). Every mean comes at once
 * from mean value analysis, in O(queues × stops); moments and distributions come from transforms on
 * first use.
 *
 * @param model - One with Poisson arrivals, no cart, random dispatch, and exhaustive or gated stops on a fixed route, first come first served within each class.
 * @param options - The `method` for the means: "iterative" (the default) or "dense".
 * @throws InputError if the model is invalid or unstable, or has no exact answer.
 * @example
 * const result = solve(paperModel("a"));
 * result.sojourn.mean;
 * result.delivery.quantile(0.95);
 */
export function solve(model: Model, options?: SolveOptions): Solution;
export function solve(model: ModelInput, options?: SolveOptions): Solution<AnyModel>;
export function solve(model: Model, options?: SolveOptions): Solution;
export function solve(model: ModelInput, options: SolveOptions = {}): Solution<AnyModel> {
  checkOptions(options, ["method"]);
  const method = checkChoice("method", options.method ?? "iterative", METHODS);
  return new ExactSolution(compile(model), method);
}
