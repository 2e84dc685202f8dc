// Ends a run that would never end: one in which some batch is never served, or never delivered.
import { InputError, problem } from "../input/errors";
import { policyName } from "../model/policies/custom";
import { isSurelyStable, Overloaded } from "../model/stability";
import { obstacleOf, type System } from "../model/system";
import { counted, quote, rounded } from "../text/wording";
import { now } from "../work/pace";
import type { Backlog } from "./backlog";
import { type CustomerLine, type OpenBatches, WaitingCustomer } from "./customers";
import { atTime } from "./guard";
import type { Line } from "./line";

/** A user's policy that looks through a growing backlog gets ever slower, so it has this many seconds with a large one. */
const SECONDS_CROWDED = 10;

/** Why a run is given up: too many unfinished batches, for too long a time, or one batch left behind. */
export type Symptom = "crowded" | "slow" | "passed over";

/** Watches one server for what a stable system all but never reaches. */
export class Patience {
  /** Unfinished batches at once. */
  private readonly backlog: number;
  /** Batches that arrive while one waits, or that are finished and not delivered. */
  private readonly arrivals: number;
  private seen = 0;
  /** When, by the computer's clock, the backlog last passed a tenth of its limit. */
  private crowdedSince = Infinity;

  /** Whether some batch of this system may never leave. */
  static isNeeded(system: System): boolean {
    const { policy, routing, priorities, serviceOrder } = system;
    const overtakes = priorities.length > 1 || serviceOrder.some((order) => order !== "first-come");
    return policy !== undefined || routing !== "fixed" || (overtakes && !isSurelyStable(system));
  }

  /** `run` is the length that a run of the system needs. */
  constructor(
    private readonly system: System,
    run: number,
  ) {
    this.backlog = Math.max(5000, run / 4 / system.servers);
    this.arrivals = Math.max(100_000, 4 * run);
  }

  /** Called as batch number `batch` arrives. */
  check(batch: number, { size, unfinished }: Backlog, open?: OpenBatches): Symptom | undefined {
    if (unfinished > this.backlog) return "crowded";
    if (unfinished < this.backlog / 10 || !this.system.policy) this.crowdedSince = Infinity;
    else if (now() - (this.crowdedSince = Math.min(this.crowdedSince, now())) > SECONDS_CROWDED) {
      return "slow";
    }
    if (++this.seen % 1024 > 0) return undefined;
    const waited = batch - (open?.oldest?.number ?? batch);
    return Math.max(waited, size - unfinished) > this.arrivals ? "passed over" : undefined;
  }
}

/** The field to blame for a backlog that grows at a load below 1, and its value in words. */
export const bottleneckOf = (system: System): [field: string, value: string] =>
  obstacleOf({ ...system, arrivals: { ...system.arrivals, poisson: true }, dispatch: "random" })!;

interface Stuck {
  time: number;
  arrivalsEnded: boolean;
  backlog: Backlog;
  lines: readonly Line[];
  open?: OpenBatches;
}

/** The line of a customer of the oldest batch: if there is one, a line at which nobody was served since it came. */
function neglected({ lines, open }: Stuck): { line: Line; since?: number; unserved: boolean } {
  const oldest = open?.oldest;
  if (!oldest) {
    return { line: lines.reduce((a, b) => (b.length > a.length ? b : a)), unserved: false };
  }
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
 */
export function starvationError(system: System, stuck: Stuck, symptom: Symptom): InputError {
  const crowded = symptom !== "passed over";
  const { policy, names, load, stops } = system;
  const { time, backlog } = stuck;
  const [field, value] = bottleneckOf(system);
  const subject = policy ? policyName(policy) : `is ${value}, and it`;
  const when = atTime(time, system);
  const ended = stuck.arrivalsEnded
    ? " The orders have run out: a policy that waits for more can tell by arrivalsEnded."
    : "";
  const finished = backlog.size - backlog.unfinished;
  const { line, since, unserved } = neglected(stuck);
  if ((!crowded && finished > backlog.size / 2) || line.length === 0) {
    const place = quote(names[stops.find(({ dropOff }) => dropOff)!.queue]);
    const complaint = `${subject} starves the drop-off after ${place}: ${when}, ${counted(finished, "finished batch has", "finished batches have")} not been delivered. Send the server there${policy?.route ? " when toDeliver is above 0" : ""}, or mark more stops with dropOff.${ended}`;
    return new InputError([problem(field, complaint)]);
  }
  const queue = quote(names[line.queue]);
  if (policy && (unserved || !crowded)) {
    const complaint = `${subject} starves ${queue}: ${when}, a customer who came at ${rounded(since!, 8)} is still waiting there${unserved ? ", and nobody has been served there since" : ""}. Make it serve every queue and every batch in the end.${ended}`;
    return new InputError([problem(field, complaint)]);
  }
  return new Overloaded(
    field,
    `${subject} does not keep up at load ${rounded(load, 4)}${symptom === "slow" ? ", or its functions are too slow to tell" : ""}: ${when}, ${counted(backlog.unfinished, "batch is", "batches are")} unfinished, and ${counted(line.length, "customer waits", "customers wait")} at ${queue}. Use a lower load, or a policy that spends less time on switch-overs.`,
  );
}
