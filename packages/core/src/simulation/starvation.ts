// Ends a run that would never end: one in which some batch is never served, or never delivered.
import { InputError, problem } from "../input/errors";
import { policyName } from "../model/policies/custom";
import { isSurelyStable, Overloaded } from "../model/stability";
import { obstacleOf, type System } from "../model/system";
import { counted, quote, rounded } from "../text/wording";
import type { Backlog } from "./backlog";
import { type CustomerLine, type OpenBatches, WaitingCustomer } from "./customers";
import { shortestRun } from "./effort";
import { atTime } from "./guard";
import type { Line } from "./line";

/** What a stable system all but never reaches at one server. */
export interface Patience {
  /** Batches present at once. */
  backlog: number;
  /** Batches that arrive while one waits. */
  arrivals: number;
}

/** Not set where every batch is sure to leave in good time. */
export function patienceFor(system: System): Patience | undefined {
  const { policy, routing, priorities, serviceOrder } = system;
  const overtakes = priorities.length > 1 || serviceOrder.some((order) => order !== "first-come");
  if (!policy && routing === "fixed" && (!overtakes || isSurelyStable(system))) return undefined;
  const run = shortestRun(system, 32);
  return {
    backlog: Math.max(5000, run / 4 / system.servers),
    arrivals: Math.max(100_000, 4 * run),
  };
}

/** The most visits in a row, with no service and no arrival, that a user's policy may make with this many batches present. */
export const mostIdleVisits = ({ stops }: System, batches: number): number =>
  Math.max(100 * stops.length, 1e6 / batches);

/** The field to blame for a backlog that grows at a load below 1, and its value in words. */
export const bottleneckOf = (system: System): [field: string, value: string] =>
  obstacleOf({ ...system, arrivals: { ...system.arrivals, poisson: true }, dispatch: "random" })!;

interface Stuck {
  now: number;
  backlog: Backlog;
  lines: readonly Line[];
  open?: OpenBatches;
}

/** The line of a customer of the oldest batch: if there is one, a line at which nobody was served since it came. */
function neglected({ lines, open }: Stuck): { line: Line; since?: number; unserved: boolean } {
  const oldest = open?.oldest;
  if (!oldest)
    return { line: lines.reduce((a, b) => (b.length > a.length ? b : a)), unserved: false };
  const own = (lines as CustomerLine[]).filter(({ customers }) => customers[0]?.batch === oldest);
  const unserved = own.find(
    ({ customers, joinedAtLastService }) =>
      joinedAtLastService <= WaitingCustomer.ticketOf(customers[0]),
  );
  return { line: unserved ?? own[0], since: oldest.arrival, unserved: unserved !== undefined };
}

/**
 * The error for a server that has run out of patience. It is `Overloaded` unless a user's policy
 * passes a queue or a batch over.
 *
 * @param crowded - Whether it is the number of batches present that is too large.
 */
export function starvationError(system: System, stuck: Stuck, crowded: boolean): InputError {
  const { policy, names, load, stops } = system;
  const { now, backlog } = stuck;
  const [field, value] = bottleneckOf(system);
  const subject = policy ? policyName(policy) : `is ${value}, and it`;
  const when = atTime(now, system);
  const finished = backlog.size - backlog.unfinished;
  const { line, since, unserved } = neglected(stuck);
  if (finished > backlog.size / 2 || line.length === 0) {
    const place = quote(names[stops.find(({ dropOff }) => dropOff)!.queue]);
    const complaint = `${subject} starves the drop-off after ${place}: ${when}, ${counted(finished, "finished batch has", "finished batches have")} not been delivered. Send the server there${policy?.route ? " when toDeliver is above 0" : ""}, or mark more stops with dropOff.`;
    return new InputError([problem(field, complaint)]);
  }
  const queue = quote(names[line.queue]);
  if (policy && (unserved || !crowded)) {
    const complaint = `${subject} starves ${queue}: ${when}, a customer who came at ${rounded(since!, 8)} is still waiting there${unserved ? ", and nobody has been served there since" : ""}. Make it serve every queue and every batch in the end.`;
    return new InputError([problem(field, complaint)]);
  }
  return new Overloaded(
    field,
    `${subject} does not keep up at load ${rounded(load, 4)}: ${when}, ${counted(backlog.size, "batch is", "batches are")} present, and ${counted(line.length, "customer waits", "customers wait")} at ${queue}. Use a lower load, or a policy that spends less time on switch-overs.`,
  );
}
