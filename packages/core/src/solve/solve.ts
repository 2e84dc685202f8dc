import { ExactDistribution } from "../distribution/exact";
import { ExactQueueLength } from "../distribution/queue-length";
import { checkChoice, checkOptions } from "../input/checks";
import { reject } from "../input/errors";
import { type BatchTime, timeName } from "../input/measure";
import { sparseOf } from "../model/batches/by-queue";
import { type Counts, countsLabel } from "../model/batches/listed";
import { type Policy, policyOf, serverNotes, queueLabels, stopsByQueue } from "../model/labels";
import { type AnyModel, type Discipline, disciplineOf, type Model } from "../model/model";
import type { PlannedStop } from "../model/route";
import { compile, type Compiled, isVisited, totalRate } from "../model/system";
import { validateCounts } from "../model/validate";
import { type Means, meanValues, type Method, METHODS } from "../mva";
import { type Report, REPORT, reportable, type Table } from "../text/report";
import { quote } from "../text/wording";
import { lawOf, type Subject } from "../transform/subject";
import { jointPgf } from "./joint-pgf";
import { phasesOf } from "./phases";
import type { Phase, QueueSolution, Solution, SolveOptions } from "./solution";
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
  readonly #means: Means;
  #delivery?: ExactDistribution;
  #cycle?: ExactDistribution;
  #queues?: readonly QueueSolution[];
  #phases?: readonly Phase[];

  constructor(compiled: Compiled, method?: Method) {
    const { system, warnings } = compiled;
    this.#compiled = compiled;
    this.#means = meanValues(system, method);
    this.discipline = policyOf(system) as Policy;
    this.load = system.load;
    this.arrivalRate = totalRate(system);
    this.warnings = warnings;
    this.queueLengthPgf = jointPgf(system);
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
      const queues = stopsByQueue(system).map((stops, i) => this.#queue(i, stops));
      this.#queues = reportable(queues, () => ({ tables: [this.#queuesTable()] }));
    }
    return this.#queues;
  }

  get phases(): readonly Phase[] {
    return (this.#phases ??= phasesOf(this.#compiled.system, this.#means.positions()));
  }

  sojournOf(counts: Counts): ExactDistribution {
    const label = this.#compiled.model.timeUnit ? "Completion time" : "Sojourn time";
    return this.#ofBatch("sojourn", label, counts);
  }

  deliveryOf(counts: Counts): ExactDistribution {
    return this.#ofBatch("delivery", "Delivery time", counts);
  }

  toJSON(): object {
    const { discipline, load, arrivalRate, sojourn, delivery, cycle, queues, warnings } = this;
    const unit = unitOf(this.#compiled.model);
    return { ...unit, discipline, load, arrivalRate, sojourn, delivery, cycle, queues, warnings };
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
      tables: [{ title, rows }, this.#queuesTable()],
      warnings: this.warnings,
      notes: serverNotes(this.#compiled.system),
    };
  }

  #queuesTable(): Table {
    const { model, system } = this.#compiled;
    return queuesTable(this.queues, queueLabels(system), model.timeUnit);
  }

  #time(subject: Subject, name: string, mean: number): ExactDistribution {
    return new ExactDistribution(this.#compiled, subject, name, mean);
  }

  #ofAnyBatch(kind: BatchTime): ExactDistribution {
    const name = timeName(kind, this.#compiled.model.timeUnit);
    return this.#time({ kind }, name, this.#means.batchTime(kind));
  }

  #ofBatch(kind: BatchTime, label: string, counts: Counts): ExactDistribution {
    const { system } = this.#compiled;
    const batch = sparseOf(validateCounts(counts, system.indexOf), system.indexOf);
    const missed = batch.find((i, at) => at % 2 === 0 && !isVisited(system, i));
    if (missed !== undefined) {
      const where = `${quote(system.names[missed])}, where the route has no stop`;
      reject("counts", `is ${quote(counts)}, with customers for ${where}. Leave them out.`);
    }
    const mean = this.#means.batchTime(kind, lawOf(system, batch));
    return this.#time({ kind, batch }, `${label} of ${countsLabel(batch, system.names)}`, mean);
  }

  #queue(queue: number, stops: readonly PlannedStop[]): QueueSolution {
    const { model, system } = this.#compiled;
    const { names, lambda, rho, cycle } = system;
    const [name, wait] = [names[queue], this.#means.wait[queue]];
    const between = cycle / (stops.length || 1);
    const solution: QueueSolution = {
      name,
      discipline: (stops[0]?.discipline ?? disciplineOf(model, model.queues[queue])) as Discipline,
      arrivalRate: lambda[queue],
      load: rho[queue],
      wait:
        lambda[queue] > 0
          ? this.#time({ kind: "wait", queue }, `Waiting time at ${name}`, wait)
          : null,
      length: new ExactQueueLength(this.#compiled, queue, lambda[queue] * wait),
      cycle:
        stops.length > 0
          ? this.#time({ kind: "cycle", queue }, `Cycle time from ${name}`, between)
          : this.cycle,
      visit: this.#time({ kind: "visit", queue }, `Visit time at ${name}`, rho[queue] * between),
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
 * @param model - One with Poisson arrivals, no cart, random dispatch, and exhaustive or gated stops.
 * @param options - The `method` for the means: "iterative" (the default) or "dense".
 * @throws InputError if the model is invalid or unstable, or has no exact answer.
 * @example
 * const result = solve(paperModel("a"));
 * result.sojourn.mean;
 * result.delivery.quantile(0.95);
 */
export function solve(model: Model, options?: SolveOptions): Solution;
export function solve(model: AnyModel, options?: SolveOptions): Solution<AnyModel>;
export function solve(model: Model, options?: SolveOptions): Solution;
export function solve(model: AnyModel, options: SolveOptions = {}): Solution<AnyModel> {
  checkOptions(options, ["method"]);
  const method = checkChoice("method", options.method ?? "iterative", METHODS);
  return new ExactSolution(compile(model), method);
}
