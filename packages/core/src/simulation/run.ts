import { enforce } from "../input/limits";
import { isSurelyStable, Overloaded } from "../model/stability";
import { type Compiled, type System } from "../model/system";
import { indices, sum, tabulate } from "../numerics/arrays";
import { formatPercent } from "../text/report";
import { rounded } from "../text/wording";
import { finish, stage, type Work } from "../work/work";
import { shortestRun, switchoversPerBatch } from "./effort";
import { neighbourScore } from "./interval";
import { bottleneckOf } from "./starvation";
import { replicate, type Replication, type Section } from "./replication";

export const SECTIONS = 32;
const [USUAL_BATCHES, MOST_BY_DEFAULT] = [100_000, 2_000_000];

/** The batches to measure by default: enough for the system, from 100,000 to 2,000,000. */
export function fittingRun(system: System): number {
  const steps = sum(system.batches.meanCount) + system.servers;
  const most = Math.min(MOST_BY_DEFAULT, (20 * MOST_BY_DEFAULT) / steps);
  const wanted = Math.min(most, 1.5 * shortestRun(system, SECTIONS));
  return Math.max(USUAL_BATCHES, Number(wanted.toPrecision(2)));
}

/** Runs replications of one system, on this thread or another. */
export function replicator(system: System): (replication: Replication) => Section[] {
  return (replication) => finish(replicate(system, replication));
}

export function enforceServers({ servers, stops, size }: System): void {
  const places = servers * Math.max(stops.length, size);
  enforce("simulatedStops", "servers × stops", places, "Simulate fewer servers, at the same load.");
}

function enforceLength(system: System, batches: number): void {
  const [customers, switchovers] = [sum(system.batches.meanCount), switchoversPerBatch(system)].map(
    (each) => Math.round(batches * each),
  );
  enforceServers(system);
  enforce(
    "simulatedCustomers",
    "The number of customers to simulate",
    customers,
    "Use fewer batches.",
  );
  enforce(
    "simulatedSwitchovers",
    "The number of switch-overs to simulate",
    switchovers,
    "Use fewer batches, or less variable switch-overs.",
  );
}

/** Whether the sections' means wander or climb, as they do in an unstable system. */
function drifts(means: readonly number[]): boolean {
  const mean = sum(means) / means.length;
  const spread = Math.sqrt(sum(means.map((value) => (value - mean) ** 2)) / means.length);
  const score = neighbourScore(means);
  return score > 2.3 && spread > 0.3 * mean;
}

/** Whether each quarter of the values is above the one before, which a single step up is not. */
function keepsGrowing(values: readonly number[]): boolean {
  const length = Math.floor(values.length / 4);
  const quarters = tabulate(4, (k) => sum(values.slice(k * length, (k + 1) * length)));
  return quarters.slice(1).every((total, k) => total > 1.1 * quarters[k]);
}

/** The share by which a trial of the usual length raises the traffic. No run could see an overload much smaller. */
const MARGIN = 0.02;

/** Refuses a system that shows no steady state in a trial with slightly more traffic. The extra traffic shrinks as 1/√(run length). */
function* checkSettles(system: System, plan: Replication): Work<void> {
  const batches = Math.max(fittingRun(system), plan.batches);
  const margin = MARGIN * Math.sqrt(fittingRun(system) / batches);
  const busier = { ...system, arrivalRate: system.arrivalRate * (1 + margin) };
  const sections = yield* replicate(busier, {
    ...plan,
    batches,
    warmup: Math.ceil(batches / 10),
    sections: SECTIONS,
  });
  refuseDrift(system, sections, `in a trial with ${formatPercent(margin, 2)} more traffic`);
}

/** Throws `Overloaded` if the `sections` of a run show no steady state. */
function refuseDrift(system: System, sections: readonly Section[], run: string): void {
  const waitsAt = (i: number): number[] =>
    sections.flatMap(({ queues }) =>
      queues[3 * i] > 0 ? [queues[3 * i + 1] / queues[3 * i]] : [],
    );
  const means = sections.map(({ delivery, batches }) => delivery.sums[0] / batches);
  // Of many queues, one would seem to drift by chance, so each must pass a stricter test.
  // A user's policy may change with time, so its times must grow, and not only differ.
  const unsettled = (values: number[]): boolean =>
    drifts(values) && (!system.policy || keepsGrowing(values));
  const climbs = (i: number): boolean => neighbourScore(waitsAt(i)) > 4.5 && unsettled(waitsAt(i));
  if (!unsettled(means) && !indices(system.size).some(climbs)) return;
  const { cart, load, stops } = system;
  const [field, value] = bottleneckOf(system);
  const remedy =
    cart < Infinity
      ? "a larger cart"
      : stops.length > 1
        ? "another discipline"
        : "exhaustive service";
  throw new Overloaded(
    field,
    `is ${value}, and at load ${rounded(load, 4)} the backlog does not settle: the mean delivery time went from ${rounded(means[0], 3)} to ${rounded(means.at(-1)!, 3)} ${run}. ` +
      `The system is unstable, or too nearly so to tell. Use ${remedy}${system.traffic.load === undefined ? ", more servers" : ""} or a lower load; or simulate more batches.`,
  );
}

/** Runs `plan`, shared among `count` replications. An unstable system is refused. */
export function* runRound(
  { model, system }: Compiled,
  plan: Replication,
  count: number,
): Work<Section[]> {
  enforceLength(system, plan.batches + count * plan.warmup);
  const inDoubt = plan.stream === 0 && !isSurelyStable(system);
  // A user's functions may be slow, so a long enough run of them is its own trial.
  const isTrial =
    inDoubt && system.policy !== undefined && count === 1 && plan.batches >= fittingRun(system);
  if (inDoubt && !isTrial) yield* checkSettles(system, plan);
  if (count === 1) {
    const sections = yield* replicate(system, plan);
    if (isTrial) refuseDrift(system, sections, "during the run");
    return sections;
  }
  const share = (k: number): number => Math.floor((k * plan.batches) / count);
  const runs = yield* stage({
    name: "Simulating",
    inputs: tabulate(count, (k) => ({
      ...plan,
      stream: plan.stream + k,
      batches: share(k + 1) - share(k),
    })),
    run: replicator(system),
    // Another thread gets the model alone.
    portable: system.policy || system.week ? undefined : { job: "replicate", context: model },
  });
  return runs.flat();
}
