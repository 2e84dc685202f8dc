import { InputError, reject } from "../input/errors";
import { limits } from "../input/limits";
import type { SpreadBatch } from "../model/batches/spread";
import type { AnyModel } from "../model/model";
import { sum, tabulate } from "../numerics/arrays";
import { solve } from "../solve/solve";
import { formatPercent } from "../text/report";
import type { Pattern } from "./patterns";

/** How far a compact model's mean sojourn time lies from that of the orders as they are. */
export interface Compaction {
  mean: number;
  /** Null if the orders are of too many kinds to solve. */
  listedMean: number | null;
  /** mean/listedMean − 1. */
  difference: number | null;
}

/** A compact model that is further off than this gets a warning. */
const CLOSE = 0.03;

/** One spread batch with the orders' sizes and the queues' shares. A size too large to list has a batch of its own. */
export function spreadBatchesOf(
  patterns: readonly Omit<Pattern, "key">[],
  names: readonly string[],
): SpreadBatch[] {
  const [bySize, customers] = [new Map<number, number>(), names.map(() => 0)];
  for (const { counts, orders } of patterns) {
    let size = 0;
    for (let at = 0; at < counts.length; at += 2) {
      size += counts[at + 1];
      customers[counts[at]] += orders * counts[at + 1];
    }
    bySize.set(size, (bySize.get(size) ?? 0) + orders);
  }
  const spread = Object.fromEntries(names.map((name, i) => [name, customers[i] / sum(customers)]));
  const [sizes, total] = [[...bySize.keys()].sort((a, b) => a - b), sum([...bySize.values()])];
  const [listed, large] = [true, false].map((small) =>
    sizes.filter((size) => size <= limits.listedSizes === small),
  );
  if (large.length >= limits.spreadBatches) {
    reject(
      "compact",
      `cannot hold ${large.length} different sizes above ${limits.listedSizes} customers. Leave it out, or count lines and not quantities.`,
    );
  }
  const within = sum(listed.map((size) => bySize.get(size)!));
  const probabilities = tabulate(listed.at(-1) ?? 0, (k) => (bySize.get(k + 1) ?? 0) / within);
  return [
    ...(within > 0
      ? [{ probability: within / total, size: { type: "listed" as const, probabilities }, spread }]
      : []),
    ...large.map((size) => ({ probability: bySize.get(size)! / total, size, spread })),
  ];
}

export function compactionOf(compact: AnyModel, listed: AnyModel, warnings: string[]): Compaction {
  const { mean } = solve(compact).sojourn;
  try {
    const listedMean = solve(listed).sojourn.mean;
    const difference = mean / listedMean - 1;
    if (Math.abs(difference) > CLOSE) {
      const off = `${formatPercent(Math.abs(difference), 2)} ${difference > 0 ? "above" : "below"}`;
      warnings.push(
        `The compact model's mean is ${off} that of the orders as they are, whose lines do not spread independently. Leave out the option compact.`,
      );
    }
    return { mean, listedMean, difference };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push(
      `The compact model cannot be checked against the orders as they are: ${error.message}`,
    );
    return { mean, listedMean: null, difference: null };
  }
}
