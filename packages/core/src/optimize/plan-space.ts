import { limits } from "../input/limits";
import { chooser } from "../model/choice";
import type { RandomSource } from "../model/durations/duration";
import type { System } from "../model/system";
import { indices, sum } from "../numerics/arrays";
import { EXHAUSTIVE, type Plan, type Visit } from "./plan";
import { Rankings } from "./rankings";
import { countOrderings, digits, orderings, pick } from "./search";

/** What a search may change of a plan. */
export interface Freedom {
  /** Each queue exhaustive or locally gated, or one global gate. */
  discipline: boolean;
  /** Each stop exhaustive, or gated with any lead below a cycle. */
  gates: boolean;
  order: boolean;
  /** The order of the classes, and which of them pass the gates. */
  priorities: boolean;
  /** How many visits may be added. */
  extraStops: number;
  /** Whether it matters which stop is the first, even without a global gate. */
  firstMatters: boolean;
}

/** The plans that a search may reach from `start`: all of them, or one step at a time. */
export class PlanSpace {
  /** The places that an extra visit can help, and all that have a stop. */
  private readonly busy: number[];
  private readonly visited: number[];
  private readonly chooseBusy: () => number;
  private readonly rankings: Rankings;

  constructor(
    system: System,
    private readonly start: Plan,
    private readonly free: Freedom,
    private readonly random: RandomSource,
  ) {
    // By place: the arrivals at the queues of a stop there.
    const rates = system.lambda.map(() => 0);
    for (const { queue, slots } of system.stops) {
      rates[queue] = sum(slots.map((slot) => system.lambda[slot.queue]));
    }
    this.visited = [...new Set(start.visits.map(({ queue }) => queue))];
    this.busy = indices(system.size).filter((i) => this.visited.includes(i) && rates[i] > 0);
    this.rankings = new Rankings(system, start.classes, random);
    // The square-root rule of polling tables says roughly who deserves visits.
    this.chooseBusy = chooser(
      this.busy.map((i) => Math.sqrt(rates[i])),
      random,
    );
  }

  /** How many plans `all` gives, at the most. */
  count(): number {
    const { start, free, busy, visited } = this;
    const stops = indices(start.visits.length);
    const [line, ring] = free.order
      ? [countOrderings(stops), countOrderings(stops.slice(1))]
      : [1, 1];
    const local = free.firstMatters ? line : ring;
    let [total, insertions] = [0, 1];
    for (let extra = 0; extra <= free.extraStops && total < Infinity; extra++) {
      const length = stops.length + extra;
      const arranged = free.gates
        ? local * (length + 1) ** length
        : free.discipline
          ? local * 2 ** visited.length + line
          : start.global
            ? line
            : local;
      total += insertions * arranged;
      insertions *= (busy.length * length) / (extra + 1);
    }
    return total * (free.priorities ? this.rankings.count() : 1);
  }

  /** Every plan, shorter ones first. */
  *all(): Generator<Plan> {
    const rankings = this.free.priorities ? [...this.rankings.all()] : [this.start.classes];
    for (const route of this.routes()) for (const classes of rankings) yield { ...route, classes };
  }

  private *routes(): Generator<Omit<Plan, "classes">> {
    const { start, free } = this;
    for (let extra = 0; extra <= free.extraStops; extra++) {
      for (const base of this.disciplines()) {
        // A ring has no first stop, unless something marks one.
        const fixed = !free.order ? start.visits.length : base.global || free.firstMatters ? 0 : 1;
        for (const rest of orderings(indices(start.visits.length).slice(fixed))) {
          const ordered = [...base.visits.slice(0, fixed), ...rest.map((v) => base.visits[v])];
          for (const visits of this.insertions(ordered, extra, 1)) {
            if (!free.gates) yield { visits, global: base.global };
            for (const gates of free.gates ? digits(visits.length, visits.length + 1) : []) {
              yield {
                visits: visits.map((visit, v) => ({ ...visit, gate: gates[v] - 1 })),
                global: false,
              };
            }
          }
        }
      }
    }
  }

  /** The paper's three disciplines on the given route, if the search may go there. */
  pure(): Plan[] {
    const { start, free } = this;
    if (!free.discipline && !free.gates) return [];
    return [
      this.gated(start, () => EXHAUSTIVE),
      this.gated(start, () => 0),
      { ...start, global: true },
    ];
  }

  /** One small change to `plan`. */
  neighbour(plan: Plan): Plan {
    const { free } = this;
    const moves = [
      ...(free.gates
        ? [this.regate, this.regate]
        : free.discipline && !plan.global
          ? [this.flip]
          : []),
      ...(free.order ? [this.reorder, this.reorder, this.reorder] : []),
      ...(free.priorities ? [this.rerank] : []),
      ...(free.extraStops > 0 ? [this.reroute, this.reroute] : []),
    ];
    if (moves.length === 0) return plan;
    const { visits, global, classes } = pick(moves, this.random).call(this, plan);
    // A shorter route allows shorter leads.
    const longest = free.gates ? visits.length - 1 : limits.leadCycles * visits.length;
    return {
      visits: visits.map((visit) => ({ ...visit, gate: Math.min(visit.gate, longest) })),
      global,
      classes,
    };
  }

  /** About how many plans lie one step from any one. */
  get neighbours(): number {
    const { free, start } = this;
    const ofRoute =
      start.visits.length ** (free.order || free.gates || free.extraStops > 0 ? 2 : 1);
    return ofRoute + (free.priorities ? this.rankings.neighbours : 0);
  }

  private gated({ visits, classes }: Plan, gateOf: (visit: Visit, v: number) => number): Plan {
    return {
      visits: visits.map((visit, v) => ({ ...visit, gate: gateOf(visit, v) })),
      global: false,
      classes,
    };
  }

  private *disciplines(): Generator<Plan> {
    const { start, free, visited } = this;
    if (!free.discipline || free.gates) {
      return yield free.gates ? { ...start, global: false } : start;
    }
    for (const bits of digits(visited.length, 2)) {
      yield this.gated(start, ({ queue }) => bits[visited.indexOf(queue)] - 1);
    }
    yield { ...start, global: true };
  }

  /** An extra visit is served as its queue's first stop is. */
  private extraVisit(visits: readonly Visit[], queue: number): Visit {
    return { queue, gate: visits.find((visit) => visit.queue === queue)!.gate };
  }

  /** `visits` with `count` more, at `from` or later. The first stop stays the first. */
  private *insertions(
    visits: readonly Visit[],
    count: number,
    from: number,
  ): Generator<readonly Visit[]> {
    if (count === 0) return yield visits;
    for (let at = from; at <= visits.length; at++) {
      for (const queue of this.busy) {
        const longer = [
          ...visits.slice(0, at),
          this.extraVisit(visits, queue),
          ...visits.slice(at),
        ];
        yield* this.insertions(longer, count - 1, at + 1);
      }
    }
  }

  private anyStop({ visits }: Plan): number {
    return Math.floor(this.random() * visits.length);
  }

  private rerank(plan: Plan): Plan {
    return { ...plan, classes: this.rankings.neighbour(plan.classes) };
  }

  /** One queue's discipline, the other way. */
  private flip(plan: Plan): Plan {
    const { queue, gate } = plan.visits[this.anyStop(plan)];
    const flipped = gate === EXHAUSTIVE ? 0 : EXHAUSTIVE;
    return this.gated(plan, (visit) => (visit.queue === queue ? flipped : visit.gate));
  }

  /** One gate nudged or drawn afresh; or a stretch of stops made exhaustive, or put behind one gate. */
  private regate(given: Plan): Plan {
    const plan = given.global ? this.gated(given, (_, v) => v) : given;
    const [at, other, kind] = [this.anyStop(plan), this.anyStop(plan), this.random()];
    const stops = plan.visits.length;
    return this.gated(plan, ({ gate }, v) => {
      const after = (v - at + stops) % stops;
      if (kind < 0.1) return after <= other ? after : gate;
      if (kind < 0.2) return after <= other ? EXHAUSTIVE : gate;
      if (v !== at) return gate;
      if (kind < 0.35) return gate === EXHAUSTIVE ? other : EXHAUSTIVE;
      return kind < 0.6 ? other : Math.max(EXHAUSTIVE, gate + (kind < 0.8 ? 1 : -1));
    });
  }

  /** A stop moved, two swapped, or a stretch reversed. */
  private reorder(plan: Plan): Plan {
    const [a, b, kind, visits] = [
      this.anyStop(plan),
      this.anyStop(plan),
      this.random(),
      [...plan.visits],
    ];
    const [low, length] = [Math.min(a, b), Math.abs(a - b) + 1];
    if (kind < 0.5) visits.splice(b, 0, ...visits.splice(a, 1));
    else if (kind < 0.8) [visits[a], visits[b]] = [visits[b], visits[a]];
    else visits.splice(low, 0, ...visits.splice(low, length).reverse());
    return { ...plan, visits };
  }

  /** An extra visit added, dropped, or put elsewhere. */
  private reroute(plan: Plan): Plan {
    const { random, free } = this;
    const visits = [...plan.visits];
    const extras = indices(visits.length).filter((v) => visits[v].origin === undefined);
    const kind = extras.length < free.extraStops ? random() : 0.5 + random() / 2;
    const dropped =
      kind >= 0.5 && extras.length > 0 ? visits.splice(pick(extras, random), 1)[0] : undefined;
    if (dropped && kind >= 0.85) return { ...plan, visits };
    const added =
      dropped && kind < 0.7 ? dropped : this.extraVisit(visits, this.busy[this.chooseBusy()]);
    visits.splice(1 + Math.floor(random() * visits.length), 0, added);
    return { ...plan, visits };
  }
}
