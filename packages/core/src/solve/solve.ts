import { ExactDistribution } from "../distribution/exact";
import { type JointLengths, jointLengthsOf } from "../distribution/joint-lengths";
import { ExactQueueLength } from "../distribution/queue-length";
import { TransformLaw } from "../distribution/transform-law";
import { checkChoice, checkOptions } from "../input/checks";
import type { Counts } from "../model/batches/listed";
import { whyInfinite } from "../model/heavy-tails";
import { type Policy, policyOf, serverNotes, queueLabels, slotsByQueue } from "../model/labels";
import {
  type AnyModel,
  type Discipline,
  disciplineOf,
  type Model,
  type ModelInput,
} from "../model/model";
import { splitByClass } from "../model/classes";
import { type Slot, stopsByQueue } from "../model/route";
import { sum } from "../numerics/arrays";
import { classesTable, classWaitsTable } from "../model/class-tables";
import { compile, type Compiled, requireExact, totalRate } from "../model/system";
import { type Means, meanValues, type Method, METHODS } from "../mva";
import { type Report, REPORT, reportable, type Table } from "../text/report";
import type { Subject } from "../model/subject";
import type { Control } from "../work/work";
import { jointPgf } from "./joint-pgf";
import { phasesOf } from "./phases";
import type { ClassSolution, Phase, QueueSolution, Solution, SolveOptions } from "./solution";
import { Times } from "./times";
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
  readonly #times: Times<ExactDistribution>;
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
    this.#times = new Times(system, this.#split.system, (subject, name) =>
      this.#time(subject, name, this.#means.of(subject)),
    );
    this.discipline = policyOf(system) as Policy;
    this.load = system.load;
    this.arrivalRate = totalRate(system);
    const infinite = whyInfinite(system, { kind: "sojourn" }, 1);
    this.warnings = infinite
      ? [
          ...warnings,
          `Mean waits, lengths and batch times are infinite: ${infinite}. Percentiles are finite.`,
        ]
      : warnings;
    this.queueLengthPgf = jointPgf(system, this.#split.system);
    this.sojourn = this.#times.ofAnyBatch("sojourn");
  }

  get model(): AnyModel {
    return structuredClone(this.#compiled.model);
  }

  get delivery(): ExactDistribution {
    return (this.#delivery ??= this.#times.ofAnyBatch("delivery"));
  }

  get cycle(): ExactDistribution {
    const { names, stops, cycle } = this.#compiled.system;
    const name = `Cycle time from ${names[stops[0].queue]}`;
    return (this.#cycle ??= this.#time({ kind: "cycle" }, name, cycle));
  }

  get queues(): readonly QueueSolution[] {
    if (!this.#queues) {
      const { system } = this.#compiled;
      const stops = stopsByQueue(system.stops, system.size);
      const queues = slotsByQueue(system).map(([slot], i) => this.#queue(i, stops[i], slot));
      this.#queues = reportable(queues, () => ({ tables: [this.#queuesTable()] }));
    }
    return this.#queues;
  }

  get classes(): readonly ClassSolution[] | undefined {
    const { system } = this.#compiled;
    if (system.batches.classes.length === 0) return undefined;
    if (!this.#classes) {
      const classes = this.#times
        .classes()
        .map((one) => reportable(one, () => ({ tables: this.#classTables([one]) })));
      this.#classes = reportable(classes, () => ({ tables: this.#classTables(classes) }));
    }
    return this.#classes;
  }

  get phases(): readonly Phase[] {
    return (this.#phases ??= phasesOf(
      this.#compiled.system,
      this.#split.system,
      this.#means.positions(),
    ));
  }

  sojournOf(counts: Counts): ExactDistribution {
    return this.#times.ofBatch("sojourn", counts);
  }

  deliveryOf(counts: Counts): ExactDistribution {
    return this.#times.ofBatch("delivery", counts);
  }

  jointLengths(
    queues: readonly (string | number)[],
    most: number | readonly number[],
    control: Control = {},
  ): JointLengths {
    return jointLengthsOf(this.#compiled.system, this.#split, queues, most, control);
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
      [unit ? "Demand" : "Arrival rate of batches", asRate(this.arrivalRate, this.#compiled.model)],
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
    return new ExactDistribution(new TransformLaw(this.#split, subject, mean), name);
  }

  #classTables(classes: readonly ClassSolution[]): Table[] {
    const { system } = this.#compiled;
    return classes.length > 0
      ? [classesTable(classes, system.timeUnit), classWaitsTable(classes, system)]
      : [];
  }

  #queue(queue: number, stops: readonly number[], slot?: Slot): QueueSolution {
    const { model, system } = this.#compiled;
    const { names, lambda, rho, cycle } = system;
    const name = names[queue];
    const wait = this.#times.wait(queue);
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
