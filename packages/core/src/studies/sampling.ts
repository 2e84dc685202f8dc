import { checkWhole } from "../input/checks";
import { reject } from "../input/errors";
import type { Draft } from "../model/system";
import { type OrderStream, orderStreamOf, type ReplayedOrders } from "../replay/order-stream";
import { checkReplications } from "../replay/replay";
import { checkSeed, FEWEST_BATCHES } from "../simulation/simulate";
import { quote } from "../text/wording";

/** For a model that has no exact answer. */
export interface SamplingOptions {
  /** Batches to measure in each simulation. By default what the model needs, from 100,000 to 2,000,000. */
  batches?: number;
  /** 1 by default. */
  seed?: number;
}

/** To judge by real orders, and not by the model's own traffic. */
export interface ReplayingOptions extends SamplingOptions {
  orders?: ReplayedOrders;
  /** As for `replay`. */
  replications?: number;
}

export const SAMPLING_OPTIONS = ["batches", "seed"] as const;
export const REPLAYING_OPTIONS = [...SAMPLING_OPTIONS, "orders", "replications"] as const;

/** Those options, validated. */
export interface Sampling {
  seed: number;
  batches?: number;
  replications?: number;
  stream?: OrderStream;
}

export function samplingOf(
  { batches, seed, orders, replications }: ReplayingOptions,
  draft?: Draft,
): Sampling {
  if (orders === undefined && replications !== undefined) {
    reject(
      "replications",
      `is ${quote(replications)}, but there are no orders to replay. For a longer simulation, set batches.`,
    );
  }
  if (orders !== undefined && batches !== undefined) {
    reject(
      "batches",
      `is ${quote(batches)}, but a replay has its own orders. For narrower intervals, set replications.`,
    );
  }
  return {
    seed: checkSeed(seed),
    batches: batches === undefined ? batches : checkWhole("batches", batches, FEWEST_BATCHES),
    replications: checkReplications(replications),
    stream: orders === undefined ? orders : orderStreamOf(orders, draft!.system),
  };
}
