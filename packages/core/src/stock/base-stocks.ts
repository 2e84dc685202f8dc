// See docs/methods.md#fill-rates.
import { checkChoice, checkNumber, checkOptions } from "../input/checks";
import { reject } from "../input/errors";
import type { Counts } from "../model/batches/listed";
import type { ModelInput } from "../model/model";
import { validateByQueue } from "../model/validate";
import { indexOfLeast, sum } from "../numerics/arrays";
import { SAMPLING_OPTIONS, type SamplingOptions } from "../studies/sampling";
import { formatPercent, reportable } from "../text/report";
import { quote } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, heartbeat, type Work } from "../work/work";
import { type FillRates, fillRatesReport, Plant } from "./fill-rates";
import { StockSearch } from "./least-stock";
import type { Rate } from "./shortages";

export interface BaseStockOptions extends SamplingOptions, Control {
  /** The fill rate to reach, such as 0.95. */
  target: number;
  /** Whether that is the share of whole orders, the default, or of each product's units. */
  of?: "order" | "item";
  /** The cost of a unit of each product's stock, in the queues' order or by name. All 1 by default. */
  costs?: Counts;
}

/** The least stock that meets a target, and its fill rates. */
export interface BaseStocks extends FillRates {
  target: number;
  of: "order" | "item";
  /** In the queues' order. */
  stock: number[];
  /** Its cost; with no `costs`, its units. */
  cost: number;
  /** Whether no cheaper stock meets the target. Never so where the choice rests on a simulation. */
  proved: boolean;
}

/** The most stocks that the branch and bound tries, on exact rates and on a run's. */
const TRIES = { exact: 200_000, simulated: 1_000 };

/** An exact fill rate this close to the target equals it, but for rounding. */
const ROUNDING = 5e-8;

type Choice = { stock: number[]; proved: boolean; rate?: number };

function* forItems(plant: Plant, target: number): Work<Choice> {
  const { exact, compiled } = plant;
  const stock: number[] = [];
  for (const [i, rate] of compiled.system.lambda.entries()) {
    if (rate === 0) stock.push(0);
    else if (exact) stock.push(yield* exact.itemStock(i, target - ROUNDING));
    else stock.push((yield* plant.simulated(0)).itemStock(i, target));
  }
  return { stock, proved: exact !== undefined };
}

function* forOrders(plant: Plant, target: number, costs: readonly number[]): Work<Choice> {
  const alone = plant.exact && (yield* plant.exact.alone((1 - target) / (2 * costs.length)));
  const exact = alone && new StockSearch(alone, costs, target - ROUNDING);
  const rate = exact && (yield* plant.exact!.orderRate(exact.most));
  if (exact && rate) {
    const found = exact.cheapest(rate, TRIES.exact);
    return { ...found, rate: rate(found.stock) };
  }
  const run = yield* plant.simulated(0);
  const search = new StockSearch((i, own) => run.alone(i, own), costs, target);
  const { stock } = search.cheapest(run.above(search.least), TRIES.simulated);
  // The search favours the luck of its own run, so units are added until a fresh run leaves no doubt.
  const fresh = yield* plant.simulated(1);
  const isSure = ({ value, interval }: Rate): boolean => value === 1 || interval!.low >= target;
  while (!isSure(fresh.orders(stock))) {
    heartbeat();
    stock[indexOfLeast(stock.map((own, i) => -fresh.alone(i, own) / costs[i]))]++;
  }
  return { stock, proved: false };
}

function costsOf(plant: Plant, given?: Counts): number[] {
  const { names, indexOf, lambda } = plant.compiled.system;
  if (given === undefined) return names.map(() => 1);
  if (Array.isArray(given) && given.length !== names.length) {
    reject("costs", `is ${quote(given)}. Give a cost for each of the ${names.length} products.`);
  }
  const costs = validateByQueue("costs", "weight", given, indexOf);
  const free = costs.findIndex((cost, i) => cost === 0 && lambda[i] > 0);
  if (free < 0) return costs.map((cost) => cost || 1);
  return reject(
    "costs",
    `is ${quote(given)}, with none for ${quote(names[free])}. Give each product a cost above 0.`,
  );
}

/**
 * The cheapest base stocks whose fill rate reaches a target: see `fillRates`. For orders it is a
 * branch and bound. Where rates are simulated, the stock is chosen on one run and reported from another.
 *
 * @param model - As for `fillRates`.
 * @param options - The `target`, `of` orders (the default) or of each item, and the `costs` of a unit (all 1).
 * @throws InputError if the model or an option is invalid, or the model has several servers.
 * @example
 * baseStocks(paperModel("c"), { target: 0.95 }).stock;
 */
export function baseStocks(model: ModelInput, options: BaseStockOptions): BaseStocks {
  checkOptions(options, ["target", "of", "costs", ...SAMPLING_OPTIONS, ...CONTROL_OPTIONS]);
  const wanted = "a fill rate above 0 and at most 0.9999, such as 0.95";
  const target = checkNumber("target", options.target, wanted, (x) => x > 0 && x <= 0.9999);
  const of = checkChoice("of", options.of ?? "order", ["order", "item"]);
  const plant = new Plant(model, options);
  const costs = costsOf(plant, options.costs);
  function* work(): Work<BaseStocks> {
    const { stock, proved, rate } = yield* of === "item"
      ? forItems(plant, target)
      : forOrders(plant, target, costs);
    const rates = yield* plant.ratesOf(stock, 1, rate);
    const judged = of === "item" ? rates.items : [rates];
    if (judged.some(({ interval }) => interval && interval.low < target)) {
      rates.warnings.push(
        "The target lies within the interval of a fill rate, so whether it is met is too close to call. Use more batches, or a higher target.",
      );
    }
    return {
      target,
      of,
      stock,
      cost: sum(stock.map((own, i) => own * costs[i])),
      proved,
      ...rates,
    };
  }
  const result = finish(work(), options);
  return reportable(result, () =>
    fillRatesReport(
      result,
      `Base stocks for ${of === "item" ? "item fill rates" : "an order fill rate"} of ${formatPercent(target, 6)}`,
      [[options.costs ? "Cost of the stock" : "Units in stock", result.cost]],
      [
        result.proved
          ? "No cheaper stock meets the target."
          : result.interval && of === "order"
            ? "This is the cheapest stock found whose whole interval reaches the target. A longer run may find a cheaper one."
            : "This is the cheapest stock found. A cheaper one could not be ruled out.",
      ],
    ),
  );
}
