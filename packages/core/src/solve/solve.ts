import { checkChoice, checkOptions } from "../input/checks";
import { ExactDistribution } from "../distribution/exact";
import { ExactQueueLength } from "../distribution/queue-length";
import { trustworthy } from "../input/errors";
import { soleBatch, sparseCounts } from "../model/batch-table";
import type { Counts, Model } from "../model/model";
import { compile, type Compiled } from "../model/system";
import { validateCounts } from "../model/validate";
import { meanValues, type Method, METHODS } from "../mva";
import type { Means } from "../mva/means";
import { type Report, REPORT, reportable, type Table } from "../text/report";
import { jointPgf } from "./joint-pgf";
import { batchLabel, phaseLabel, type Policy, POLICY_LABELS, policyOf } from "../model/labels";
import type { Phase, QueueSolution, Solution, SolveOptions } from "./solution";

function queuesTable(queues: readonly QueueSolution[]): Table {
  return {
    columns: ["Queue", "Discipline", "Load", "Mean wait", "Mean length", "Mean visit"],
    rows: queues.map(({ name, discipline, load, wait, length, visit }) => [
      name,
      POLICY_LABELS[discipline],
      load,
      wait?.mean,
      length.mean,
      visit.mean,
    ]),
  };
}

export class ExactSolution implements Solution {
  readonly discipline: Policy;
  readonly load: number;
  readonly arrivalRate: number;
  readonly sojourn: ExactDistribution;
  readonly warnings: readonly string[];
  readonly queueLengthPgf: Solution["queueLengthPgf"];
  readonly #compiled: Compiled;
  readonly #means: Means;
  #queues?: readonly QueueSolution[];
  #indexOf?: ReadonlyMap<string, number>;
  #phases?: readonly Phase[];

  constructor(compiled: Compiled, method?: Method) {
    const { system, warnings } = compiled;
    this.#compiled = compiled;
    this.#means = meanValues(system, method);
    this.discipline = policyOf(system);
    this.load = system.load;
    this.arrivalRate = system.arrivalRate;
    this.warnings = warnings;
    this.queueLengthPgf = jointPgf(system);
    const mean = this.#means.sojourn(system.batches);
    this.sojourn = new ExactDistribution(compiled, { kind: "sojourn" }, "Batch sojourn time", mean);
  }

  get model(): Model {
    return structuredClone(this.#compiled.model);
  }

  get cycle(): QueueSolution["cycle"] {
    return this.queues[0].cycle;
  }

  get queues(): readonly QueueSolution[] {
    if (!this.#queues) {
      const queues = this.#compiled.system.names.map((_, i) => this.#queue(i));
      this.#queues = reportable(queues, () => ({ tables: [queuesTable(queues)] }));
    }
    return this.#queues;
  }

  get phases(): readonly Phase[] {
    const { system } = this.#compiled;
    if (!this.#phases) {
      const phases = this.#means.phaseShare.map((probability, l) => {
        const given = (joint: number): number =>
          trustworthy(joint / probability, "mean queue length");
        const meanWaiting = probability > 0 ? this.#means.waitingDuring(l).map(given) : null;
        return { name: phaseLabel(system, l), probability, meanWaiting };
      });
      const columns = ["Server", "Share of time", ...system.names];
      const title = "Mean number waiting, by server position";
      this.#phases = reportable(phases, () => {
        const rows = phases.map(({ name, probability, meanWaiting }) => [
          name,
          probability,
          ...(meanWaiting ?? []),
        ]);
        return { tables: [{ title, columns, rows }] };
      });
    }
    return this.#phases;
  }

  sojournOf(counts: Counts): ExactDistribution {
    const { system } = this.#compiled;
    const indexOf = (this.#indexOf ??= new Map(system.names.map((name, i) => [name, i])));
    const batch = sparseCounts(validateCounts(counts, indexOf), indexOf);
    const name = `Sojourn time of ${batchLabel(system, batch)}`;
    const mean = this.#means.sojourn(soleBatch(batch));
    return new ExactDistribution(this.#compiled, { kind: "sojourn", batch }, name, mean);
  }

  toJSON(): object {
    const { discipline, load, arrivalRate, sojourn, cycle, queues, warnings } = this;
    return { discipline, load, arrivalRate, sojourn, cycle, queues, warnings };
  }

  [REPORT](): Report {
    const rows = [
      ["Mean batch sojourn time", this.sojourn.mean],
      ["Mean cycle time", this.cycle.mean],
      ["Load", this.load],
      ["Arrival rate of batches", this.arrivalRate],
    ];
    const title = this.#compiled.model.name;
    return { tables: [{ title, rows }, queuesTable(this.queues)], warnings: this.warnings };
  }

  #queue(queue: number): QueueSolution {
    const { names, disciplines, lambda, rho, cycle } = this.#compiled.system;
    const wait = this.#means.wait[queue];
    const time = (
      kind: "wait" | "cycle" | "visit",
      label: string,
      mean: number,
    ): ExactDistribution =>
      new ExactDistribution(this.#compiled, { kind, queue }, `${label} ${names[queue]}`, mean);
    const solution: QueueSolution = {
      name: names[queue],
      discipline: disciplines[queue],
      arrivalRate: lambda[queue],
      load: rho[queue],
      wait: lambda[queue] > 0 ? time("wait", "Waiting time at", wait) : null,
      length: new ExactQueueLength(this.#compiled, queue, lambda[queue] * wait),
      cycle: time("cycle", "Cycle time from", cycle),
      visit: time("visit", "Visit time at", rho[queue] * cycle),
    };
    return reportable(solution, () => ({ tables: [queuesTable([solution])] }));
  }
}

/**
 * Solves a model exactly, after van der Gaast, Adan and de Koster (2017). Every mean comes at once
 * from mean value analysis, in O(N²); moments and distributions come from transforms on first use.
 *
 * @example
 * const result = solve(paperModel("a"));
 * result.sojourn.mean;
 * result.sojourn.quantile(0.95);
 */
export function solve(model: Model, options: SolveOptions = {}): Solution {
  checkOptions(options, ["method"]);
  const method = checkChoice("method", options.method ?? "iterative", METHODS);
  return new ExactSolution(compile(model), method);
}
