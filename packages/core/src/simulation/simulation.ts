import { BATCH_TIMES, type BatchTime } from "../input/measure";
import type { Counts } from "../model/batches/listed";
import { classesTable, classWaitsTable } from "../model/class-tables";
import { classNames, classOrder } from "../model/classes";
import { whyInfinite } from "../model/heavy-tails";
import { type AnyPolicy, type Policy, policyOf, serverNotes } from "../model/labels";
import { policyNotes } from "../model/policies/custom";
import { type Compiled, type System, totalRate } from "../model/system";
import { sum } from "../numerics/arrays";
import { type Report, reportable, reportOf, type Table } from "../text/report";
import { asTime, type Timed, unitOf } from "../text/units";
import { counted, listOf, quote } from "../text/wording";
import { shortestRun } from "./effort";
import { meanCell, neighbourScore } from "./interval";
import { queueEstimates, rareQueues, type SimulatedQueue, waitEstimates } from "./queue-estimates";
import type { Section } from "./replication";
import { SECTIONS } from "./run";
import { batchEstimates, FEWEST_TIMES, type Run, timeEstimates } from "./run-estimates";
import type { SimulatedSojourn } from "./time-estimates";
import { type WeekEstimates, weekEstimates, weekTables } from "./week-estimates";

/** The times of one kind of batch. The first call for each kind repeats the run. */
export interface SimulatedKinds {
  /** T of the batches that came with just these counts. */
  sojournOf(counts: Counts): SimulatedSojourn;
  /** Their D. */
  deliveryOf(counts: Counts): SimulatedSojourn;
}

/** The times of the batches of one class. */
export interface SimulatedClass extends SimulatedKinds {
  readonly name: string;
  /** Its share of the batches measured. */
  readonly share: number;
  readonly sojourn: SimulatedSojourn;
  readonly delivery: SimulatedSojourn;
  /** The wait of its customers at each queue. Null where none came. */
  readonly waits: readonly (SimulatedSojourn | null)[];
}

export interface Simulation<Named extends AnyPolicy = Policy>
  extends Timed, SimulatedKinds, WeekEstimates {
  readonly discipline: Named;
  /** Set if a policy of your own overrode that: its name, or "custom". */
  readonly policy?: string;
  readonly load: number;
  readonly arrivalRate: number;
  readonly seed: number;
  /** Batches measured. */
  readonly batches: number;
  /** Their customers. */
  readonly customers: number;
  readonly sojourn: SimulatedSojourn;
  /** From arrival until the first drop-off after the last customer is served. */
  readonly delivery: SimulatedSojourn;
  readonly queues: readonly SimulatedQueue[];
  /** Set if batches have classes. With priorities, the most urgent is first. */
  readonly classes?: readonly SimulatedClass[];
  /** Among them, that the run was too short for its intervals to be trusted. */
  readonly warnings: readonly string[];
  readonly assumptions: readonly string[];
}

/** A warning if the run was too short for its intervals, or no run is long enough. */
export function doubtAbout(
  system: System,
  sections: readonly Section[],
  of: BatchTime,
): string | undefined {
  const heavy = whyInfinite(system, { kind: of }, 2);
  if (heavy) return `Intervals may be too narrow however long the run, since ${heavy}.`;
  const [done, shortest] = [
    sum(sections.map(({ batches }) => batches)),
    shortestRun(system, SECTIONS),
  ];
  const means = sections.map((section) => section[of].sums[0] / section.batches);
  if (done >= shortest && neighbourScore(means) <= 3.3) return undefined;
  const advised = Number(Math.max(1.4 * shortest, 4 * done).toPrecision(1)).toLocaleString("en-US");
  return `The run is short for this model, so its intervals may be too narrow. Simulate about ${advised} batches.`;
}

function classTables(classes: readonly SimulatedClass[], system: System): Table[] {
  return classes.length > 0
    ? [classesTable(classes, system.timeUnit, meanCell), classWaitsTable(classes, system, meanCell)]
    : [];
}

/** `result` with the methods of `SimulatedKinds`, which are left out of JSON and of comparisons. */
function withKinds<Result extends object>(
  result: Result,
  run: Run,
  classIndex?: number,
): Result & SimulatedKinds {
  const method = (of: BatchTime): PropertyDescriptor => ({
    value: (counts: Counts) => batchEstimates(run, of, counts, classIndex),
  });
  return Object.defineProperties(result, {
    sojournOf: method("sojourn"),
    deliveryOf: method("delivery"),
  }) as Result & SimulatedKinds;
}

/** The classes that the run has met, and a warning about those that it has met too seldom. */
function classEstimates(run: Run): { classes: SimulatedClass[]; warnings: string[] } {
  const { system, sections } = run;
  const names = classNames(system);
  const counts = names.map((_, k) => sum(sections.map(({ classes }) => classes[k].batches)));
  const classes = classOrder(names, system)
    .filter((k) => counts[k] > 0)
    .map((k) => {
      const estimates = {
        name: names[k],
        share: counts[k] / sum(sections.map(({ batches }) => batches)),
        sojourn: timeEstimates(run, "sojourn", k),
        delivery: timeEstimates(run, "delivery", k),
        waits: system.names.map((_, i) => waitEstimates(run, i, k)),
      };
      const found = withKinds(estimates, run, k);
      return reportable(found, () => ({ tables: classTables([found], system) }));
    });
  const rare = names.filter((_, k) => counts[k] < FEWEST_TIMES).map(quote);
  return {
    classes: reportable(classes, () => ({ tables: classTables(classes, system) })),
    warnings:
      rare.length > 0
        ? [
            `Too few batches of class ${listOf(rare, "and", 5)} came for their intervals to hold${counts.includes(0) ? ", and a class of which none came is left out" : ""}. Simulate more.`,
          ]
        : [],
  };
}

const BY_ROSTER =
  "Times are elapsed times, closed hours included. Queue lengths are for each picker on duty, on average.";

function simulationReport(simulation: Simulation<AnyPolicy>, system: System): Report {
  const { queues, batches, seed, warnings, assumptions } = simulation;
  const rows = queues.map(({ name, wait, length }) => [
    name,
    wait && asTime(meanCell(wait), system.timeUnit),
    meanCell(length),
  ]);
  const measured = `${counted(batches, "batch", "batches")} measured, with seed ${seed}.`;
  return {
    tables: [
      ...BATCH_TIMES.flatMap((of) => reportOf(simulation[of])!.tables),
      ...classTables(simulation.classes ?? [], system),
      { columns: ["Queue", "Mean wait", "Mean length"], rows },
      ...weekTables(simulation, system),
    ],
    warnings,
    notes: [
      measured,
      ...policyNotes(system),
      ...(system.week ? [BY_ROSTER] : serverNotes(system)),
      ...assumptions,
    ],
  };
}

/** The estimates from a run's sections. */
export function simulationOf(
  { system, warnings, assumptions }: Compiled,
  sections: readonly Section[],
  seed: number,
  doubt?: string,
): Simulation<AnyPolicy> {
  const batches = sum(sections.map((section) => section.batches));
  const run = { system, sections, doubt };
  const { classes, warnings: rareClasses } = classEstimates(run);
  const [sojourn, delivery] = BATCH_TIMES.map((of) => timeEstimates(run, of));
  const variances = [sojourn, delivery].flatMap(({ varianceInterval: { warning } }) =>
    warning && !doubt ? [warning] : [],
  );
  const both =
    "The variances rest on too few long times for their intervals to hold. Simulate more.";
  const week = weekEstimates(run);
  const estimates = {
    ...unitOf(system),
    discipline: policyOf(system),
    ...(system.policy && { policy: system.policy.name ?? "custom" }),
    load: system.load,
    arrivalRate: totalRate(system),
    seed,
    batches,
    customers: sum(sections.map(({ queues }) => sum(queues.filter((_, k) => k % 3 === 0)))),
    sojourn,
    delivery,
    queues: queueEstimates(run),
    ...(system.batches.classes.length > 0 && { classes }),
    ...week,
    warnings: [
      ...warnings,
      ...(doubt ? [doubt] : variances.length > 1 ? [both] : variances),
      ...rareQueues(system, batches),
      ...rareClasses,
      ...(!doubt && week.onTime?.interval.warning ? [week.onTime.interval.warning] : []),
    ],
    assumptions,
  };
  const simulation = withKinds(estimates, run);
  return reportable(simulation, () => simulationReport(simulation, system));
}
