// See docs/methods.md#fill-rates.
import type { Compiled } from "../model/system";
import { sum } from "../numerics/arrays";
import { doubted, shareInterval } from "../simulation/interval";
import { lengthsOnArrival } from "../simulation/reruns";
import { sampleWork } from "../simulation/simulate";
import { doubtAbout } from "../simulation/simulation";
import type { Sampling } from "../studies/sampling";
import type { Work } from "../work/work";
import type { Rate, Shortages } from "./shortages";

/** Calls `use` with the range of `list` that each order takes: see `lengthsOnArrival`. */
function eachOrder(list: readonly number[], use: (from: number, to: number) => void): void {
  for (let at = 0; at < list.length; at += 1 + list[at]) use(at + 1, at + 1 + list[at]);
}

function isShort(
  list: readonly number[],
  from: number,
  to: number,
  stock: readonly number[],
): boolean {
  for (let at = from; at < to; at += 3) {
    if (list[at + 1] + list[at + 2] > stock[list[at]]) return true;
  }
  return false;
}

/** Shortages as counted in one run. What orders find outstanding does not depend on the stock, so it serves for all. */
export class SimulatedShortages implements Shortages {
  private readonly count: number[];
  /** By product and then by stock: the orders that it leaves short. */
  private readonly short: number[][];
  /** By product, by section, and then by the units outstanding ahead of it: the units demanded. */
  private readonly units: number[][][];

  static *of(compiled: Compiled, sampling: Sampling): Work<SimulatedShortages> {
    const { system } = compiled;
    const { sections } = yield* sampleWork(compiled, sampling);
    const doubt = doubtAbout(system, sections, "sojourn");
    return new SimulatedShortages(lengthsOnArrival(system, sections), system.size, doubt);
  }

  private constructor(
    private readonly sections: readonly number[][],
    products: number,
    readonly doubt?: string,
  ) {
    const add = (tally: number[], at: number): void => {
      while (tally.length <= at) tally.push(0);
      tally[at]++;
    };
    this.count = sections.map(() => 0);
    this.short = Array.from({ length: products }, () => []);
    this.units = this.short.map(() => sections.map(() => []));
    sections.forEach((list, k) =>
      eachOrder(list, (from, to) => {
        this.count[k]++;
        for (let at = from; at < to; at += 3) {
          const needed = list[at + 1] + list[at + 2];
          add(this.short[list[at]], needed - 1);
          for (let ahead = list[at + 1]; ahead < needed; ahead++) {
            add(this.units[list[at]][k], ahead);
          }
        }
      }),
    );
    for (const tally of this.short) {
      for (let n = tally.length - 2; n >= 0; n--) tally[n] += tally[n + 1];
    }
  }

  alone(product: number, stock: number): number {
    return (this.short[product][stock] ?? 0) / sum(this.count);
  }

  orders(stock: readonly number[]): Rate {
    const filled = this.sections.map((list) => {
      let count = 0;
      eachOrder(list, (from, to) => (count += Number(!isShort(list, from, to, stock))));
      return count;
    });
    return this.rateOf(filled, this.count);
  }

  above(least: readonly number[]): (stock: readonly number[]) => number {
    const short: number[] = [];
    for (const list of this.sections) {
      eachOrder(list, (from, to) => {
        if (isShort(list, from, to, least)) {
          for (let at = from - 1; at < to; at++) short.push(list[at]);
        }
      });
    }
    return (stock) => {
      let count = 0;
      eachOrder(short, (from, to) => (count += Number(isShort(short, from, to, stock))));
      return 1 - count / sum(this.count);
    };
  }

  /** Undefined if none of the product was demanded. */
  itemRate(product: number, stock: number): Rate | undefined {
    const demanded = this.units[product].map(sum);
    if (sum(demanded) === 0) return undefined;
    return this.rateOf(
      this.units[product].map((tally) => sum(tally.slice(0, stock))),
      demanded,
    );
  }

  itemStock(product: number, target: number): number {
    const tallies = this.units[product];
    let stock = 0;
    for (let missing = target * sum(tallies.map(sum)); missing > 0; stock++) {
      missing -= sum(tallies.map((tally) => tally[stock] ?? 0));
    }
    return stock;
  }

  private rateOf(filled: readonly number[], all: readonly number[]): Rate {
    const { value, low, high, sound } = shareInterval(filled, all, this.count);
    const few =
      "A fill rate rests on too few separate shortages for its interval to hold. Use more batches.";
    return {
      value,
      interval: doubted({ low, high }, this.doubt ?? (sound || value === 0 ? undefined : few)),
    };
  }
}
