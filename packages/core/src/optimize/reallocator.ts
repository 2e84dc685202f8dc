import { reject } from "../input/errors";
import { arrivalLawOf } from "../model/arrivals";
import { withArrivalRate, withLoad, without } from "../model/edit";
import type { AnyModel } from "../model/model";
import { isLimited } from "../model/route";
import { assemble, compile, queueIndex, type System } from "../model/system";
import { meanValues } from "../mva";
import { indices, sum } from "../numerics/arrays";
import type { ProductOrders } from "../replay/order-sources";
import type { Measured } from "../studies/judge";
import { excessOver } from "../studies/objective";
import type { Work } from "../work/work";
import { holdOut, movesBetween, searchAllocations, usualBudget } from "./allocation";
import { MovePlanner } from "./few-moves";
import type { MovesGain, SampleGain } from "./optimization";
import { isGain, Optimizer, type Result } from "./optimizer";
import { type Baskets, Placement } from "./placement";
import { improves } from "./search";

/** The numbers of moves whose gains are shown. */
const STEPS = [2, 6, 10, 20, 50, 100, 200, 500, 1000];
/** They are shown this far, or as far as the cap. */
const FURTHEST = 200;

function gainsOf(moves: number, searched: SampleGain, heldOut: SampleGain | null): MovesGain {
  const share = ({ before, after }: SampleGain): number => 0 - excessOver(before, after);
  return {
    moves,
    searched: share(searched),
    heldOut: heldOut && share(heldOut),
    ...(searched.gainInterval && { searchedInterval: searched.gainInterval }),
    ...(heldOut?.gainInterval && { heldOutInterval: heldOut.gainInterval }),
  };
}

/** The nearest system with an exact answer and no priorities. Products are placed by its mean, which is quick to find. */
function exactRelative(system: System): System {
  // Every class is served as the least urgent one is.
  const last = Math.max(0, system.priorities.length - 1);
  const stops = system.stops.map((stop) => ({
    ...stop,
    slots: stop.slots
      .filter(({ rank }) => rank === last)
      .map((slot) => ({
        ...slot,
        rank: 0,
        ...(isLimited(slot) && { discipline: "exhaustive" as const }),
      })),
  }));
  return assemble({
    ...system,
    stops,
    arrivals: arrivalLawOf(undefined),
    cart: Infinity,
    dispatch: "random",
    priorities: [],
    routing: "fixed",
    serviceOrder: [],
    waitsWhenEmpty: false,
  });
}

/** An optimisation that moves products between queues. */
export class Reallocator extends Optimizer {
  /** Each product's present queue. */
  private old: number[] = [];
  private arrange = (model: AnyModel): AnyModel => model;
  private readonly befores = new Map<Baskets, Measured>();

  *reallocate({ products, baskets }: ProductOrders, holdout: number): Work<Result> {
    const { system } = this.given;
    const old = (this.old = products.map(({ queue }) =>
      queueIndex(system, "products[].queue", queue),
    ));
    if (
      !baskets.every(({ counts }) =>
        counts.every((value, at) => (at % 2 ? value > 0 : value in old)),
      )
    ) {
      reject(
        "products.baskets",
        "names a product that is not listed. Pass a fit's products as they are.",
      );
    }
    if (
      (system.priorities.length > 0 || this.objective.class !== undefined) &&
      !baskets.every((basket) => basket.class)
    ) {
      reject(
        "products",
        "has no classes, which priorities and judging by a class need. Read the orders with the option class.",
      );
    }
    if (system.batches.classes.length > 0 && !baskets.some((basket) => basket.class)) {
      this.warnings.push(
        "The model has classes, but these orders have none, and so the result has none. Read the orders with the option class.",
      );
    }
    const [searched, heldOut] = holdOut(baskets, holdout, this.random);
    const { planner, best, first } = yield* this.search(searched);
    let home = best;
    this.arrange = yield* this.bestArrangement(compile(this.modelOf(searched, home)));

    let whole = yield* this.gainOn(baskets, home);
    if (!isGain(whole)) {
      this.warnings.push(
        "No allocation found beats the present one on all the orders, so it is kept.",
      );
      home = old;
      this.arrange = yield* this.bestArrangement(compile(this.modelOf(baskets, old)));
      whole = yield* this.gainOn(baskets, home);
    }
    const [ofOrders, ofModel] = [compile(this.modelOf(baskets, old)).system, system].map((one) =>
      meanValues(exactRelative(one)).batchTime(this.objective.of),
    );
    if (Math.abs(ofOrders / ofModel - 1) > 1e-6) {
      this.warnings.push(
        "The model's batches are not those of these orders. Before and after both use the orders', at the model's load.",
      );
    }
    const onSearched = yield* this.gainOn(searched, home);
    const onHeldOut = heldOut.length > 0 ? yield* this.gainOn(heldOut, home) : null;
    if (onHeldOut && improves(onHeldOut.before, onHeldOut.after) && !onHeldOut.tooClose) {
      this.warnings.push(
        "The change is worse on the orders held out: the search has fitted noise. Use more orders.",
      );
    }

    const placed = products.map(({ name, queue }, p) => ({
      product: name,
      from: queue,
      to: system.names[home[p]],
    }));
    const moves = [...new Set([...first, ...indices(old.length)])]
      .map((p) => placed[p])
      .filter(({ from, to }) => from !== to);
    const own = gainsOf(moves.length, onSearched, onHeldOut);
    const allocation = {
      locations: Object.fromEntries(placed.map(({ product, to }) => [product, to])),
      moves,
      searched: onSearched,
      heldOut: onHeldOut,
      gains: yield* this.gains(planner, own, searched, heldOut),
    };
    const result = this.result(this.arrange(this.modelOf(baskets, home)), without(whole, "orders"));
    // Products are placed by the exact mean, so nothing else is known to be at its least.
    const method =
      this.objective.measure === "mean" && this.exact && system.batches.classes.length === 0
        ? result.method
        : "local-search";
    return { ...result, method, allocation };
  }

  /** The best allocation within the cap, and the products that it is best to move `first`. */
  private *search(
    baskets: Baskets,
  ): Work<{ planner: MovePlanner; best: number[]; first: number[] }> {
    const { old, options, random } = this;
    const system = exactRelative(this.given.system);
    const { of } = this.objective;
    const { maxMoves = Infinity } = options;
    const planner = new MovePlanner(system, of, baskets, old);
    const placement = new Placement(baskets, old);
    const budget = options.evaluations ?? usualBudget(system, placement);
    const capped = maxMoves < Infinity;
    yield* planner.plan(capped ? Math.max(maxMoves, FURTHEST) : FURTHEST, budget / 2);
    const swaps = planner.best(maxMoves);
    const few = { planner, best: planner.homeAfter(swaps), first: swaps.flat() };

    // A free search moves most products, so with a tight cap it is worth making only for a few.
    if (old.length < Math.max(30, 2 * maxMoves)) {
      const free = yield* searchAllocations(system, of, baskets, old, random, options);
      const meanAt = (home: number[]): number =>
        new Placement(baskets, home).meanTime(of, system, system.load / placement.work(system));
      const fits = movesBetween(old, free.best) <= maxMoves;
      if (
        fits &&
        (!capped || free.method === "enumeration" || improves(meanAt(free.best), meanAt(few.best)))
      ) {
        this.searches.push(free);
        return { planner, best: free.best, first: capped ? few.first : [] };
      }
    }
    this.searches.push({
      best: few.best,
      method: "local-search",
      evaluations: planner.evaluations,
    });
    return few;
  }

  private *gains(
    planner: MovePlanner,
    own: MovesGain,
    searched: Baskets,
    heldOut: Baskets,
  ): Work<MovesGain[]> {
    const none = { moves: 0, searched: 0, heldOut: heldOut.length > 0 ? 0 : null };
    const found = new Map<number, MovesGain>([
      [0, none],
      [own.moves, own],
    ]);
    const furthest = Math.max(FURTHEST, this.options.maxMoves ?? 0);
    for (const swaps of STEPS.filter((step) => step <= furthest).map((step) =>
      planner.best(step),
    )) {
      const moves = 2 * swaps.length;
      if (found.has(moves)) continue;
      const home = planner.homeAfter(swaps);
      const onSearched = yield* this.gainOn(searched, home);
      found.set(
        moves,
        gainsOf(moves, onSearched, heldOut.length > 0 ? yield* this.gainOn(heldOut, home) : null),
      );
    }
    return [...found.values()].sort((a, b) => a.moves - b.moves);
  }

  private *gainOn(sample: Baskets, home: readonly number[]): Work<SampleGain> {
    const before =
      this.befores.get(sample) ?? (yield* this.measure(this.modelOf(sample, this.old)));
    this.befores.set(sample, before);
    const change = yield* this.changeTo(this.arrange(this.modelOf(sample, home)), before);
    // Products moved to slower queues can overload the server on orders that the search never saw.
    if (change.after === Infinity) {
      this.warnings.push("On some of the orders, the new allocation overloads the server.");
    }
    return { orders: sum(sample.map(({ orders }) => orders)), ...change };
  }

  /** The model of some orders with products at `home`, at the rate that gives the present places the given load. */
  private modelOf(sample: Baskets, home: readonly number[]): AnyModel {
    const { model, system } = this.given;
    const placement = new Placement(sample, home);
    const batches = placement.patterns.toBatches(system.names);
    const [before, after] = [new Placement(sample, this.old).work(system), placement.work(system)];
    const keepsLoad = model.load !== undefined && Math.abs(after / before - 1) < 1e-12;
    return {
      ...(keepsLoad
        ? withLoad(model, system.load)
        : withArrivalRate(model, (system.servers * system.load) / before)),
      batches,
    };
  }
}
