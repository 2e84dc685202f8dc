import { type Sparse, splitCounts } from "../model/batches/by-queue";
import type { Arrival } from "../model/batches/kind";
import type { QueueView } from "../model/policies/policy";
import { slotsOf } from "../model/route";
import type { System } from "../model/system";
import { tabulate } from "../numerics/arrays";
import type { Backlog } from "./backlog";
import { CustomerLine, OpenBatch, OpenBatches } from "./customers";
import { type Line, RunLine } from "./line";
import { LinesView } from "./views";
import { Workload } from "./workload";

/** Whether any rule looks at single customers. Where none does, lines hold runs, which is quicker. */
const tellsCustomersApart = ({ policy, routing, serviceOrder }: System): boolean =>
  policy !== undefined ||
  routing === "oldest-batch" ||
  serviceOrder.some((order) => order !== "first-come");

/** The waiting customers of one server: a line for each queue, or with priorities, for each class there. */
export class Queues {
  /** By queue, and then by priority. */
  readonly lines: Line[] = [];
  readonly views: readonly QueueView[];
  /** Set where service times are drawn on arrival. */
  readonly workload: Workload | undefined;
  /** Set where customers are told apart. */
  readonly open: OpenBatches | undefined;
  private readonly ranks: number;
  private readonly rankOf: readonly number[];
  private readonly aheadOf: (readonly QueueView[])[] = [];

  /**
   * @param draws - For each queue, a function that draws a service time.
   * @param classes - The names of the classes that arrivals are numbered by.
   */
  constructor(
    private readonly system: System,
    draws: readonly (() => number)[],
    private readonly classes: readonly string[],
    drawsOnArrival: boolean,
  ) {
    const { names, priorities, stops, lambda } = system;
    const ranks = (this.ranks = priorities.length || 1);
    const open = (this.open = tellsCustomersApart(system) ? new OpenBatches() : undefined);
    const byLine = draws.flatMap((draw) => tabulate(ranks, () => draw));
    const workload = (this.workload = drawsOnArrival || open ? new Workload(byLine) : undefined);
    const dropOffs = new Set(stops.filter(({ dropOff }) => dropOff).map(({ queue }) => queue));
    this.rankOf = classes.map((name) => priorities.indexOf(name));
    const views = names.map((name, i) => {
      const own: Line[] = [];
      const view = new LinesView(name, i, dropOffs.has(i) && lambda[i] === 0, own);
      for (let k = i * ranks; own.length < ranks; k++) {
        const service = workload ? () => workload.begin(workload.next(k)) : draws[i];
        own.push(
          (this.lines[k] = open
            ? new CustomerLine(view, k, workload!, open)
            : new RunLine(i, service)),
        );
      }
      return view;
    });
    this.views = views;
  }

  /** An arrival's counts by line. Its service times are drawn now, if they are drawn on arrival and not given. */
  receive({ counts, class: index }: Arrival, serviceTimes?: readonly number[]): Sparse {
    const byLine = this.ranks > 1 ? splitCounts(counts, this.ranks, this.rankOf[index]) : counts;
    this.workload?.add(byLine, serviceTimes);
    return byLine;
  }

  /** Removes the customers of these entries of the backlog, and of all batches that have not joined yet. */
  withdraw(entries: ReadonlySet<number>): void {
    const kept = this.lines.map((line) => line.withdraw(entries));
    this.workload!.keepOnly(kept, !this.open);
  }

  /** Puts the customers of a batch in the `backlog` into their lines. `origin` is the zero of its times. */
  join(backlog: Backlog, entry: number, byLine: Sparse, origin: number): void {
    const { open, lines } = this;
    if (open) {
      open.add(
        new OpenBatch(
          backlog.number[entry],
          this.classes[backlog.class[entry]],
          origin + backlog.arrival[entry],
          entry,
        ),
      );
    }
    let customers = 0;
    for (let at = 0; at < byLine.length; at += 2) {
      lines[byLine[at]].add(entry, byLine[at + 1]);
      customers += byLine[at + 1];
    }
    backlog.left[entry] = customers;
  }

  /** The queues that have a stop, in the order in which the route comes to them after `stop`. */
  ahead(stop: number): readonly QueueView[] {
    if (!this.aheadOf[stop]) {
      const { stops } = this.system;
      const slots = slotsOf([...stops.slice(stop + 1), ...stops.slice(0, stop + 1)]);
      this.aheadOf[stop] = [...new Set(slots.map(({ queue }) => this.views[queue]))];
    }
    return this.aheadOf[stop];
  }
}
