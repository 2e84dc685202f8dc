import * as z from "zod";
import { enforce } from "../../input/limits";
import { largest, sum, tabulate } from "../../numerics/arrays";
import { REALS } from "../../numerics/field";
import { formatPercent } from "../../text/report";
import { listOf, quote } from "../../text/wording";
import { checkTotal } from "../probabilities";
import { batchKeys, byQueue, checkByQueue, inOrder, type Sparse, sparseOf } from "./by-queue";
import { combined } from "./combined";
import type { BatchKind, QueueLayout } from "./kind";
import { createSize, sizeLabel, sizeSchema, type SizeSpec } from "./sizes";
import { SpreadLaw } from "./spread-law";

/**
 * A batch of random size, each of whose customers joins a queue independently of the others. It may
 * have `counts` too, as a `Batch` has, and then holds those customers besides.
 */
export interface SpreadBatch {
  /** A label, such as "express". Results are given for each class, and `priorities` ranks them. */
  class?: string;
  probability: number;
  size: SizeSpec;
  /** The queues' weights, in order or by name. Equal by default. */
  spread?: readonly number[] | Readonly<Record<string, number>>;
}

function sharesOf(sparse: Sparse, queues: number, field = REALS): number[] {
  const weights = tabulate(queues, () => 0);
  for (let at = 0; at < sparse.length; at += 2) weights[sparse[at]] = field.of(sparse[at + 1]);
  // Divide by the largest weight first, so that the sum cannot overflow.
  const most = largest(weights);
  const scaled = weights.map((weight) => field.over(weight, most));
  const total = sum(scaled);
  return scaled.map((weight) => field.over(weight, total));
}

export function spreadLawsOf(specs: readonly SpreadBatch[], layout: QueueLayout): SpreadLaw[] {
  const { size, sparse, classOf, field } = layout;
  enforce("spreadBatches", "The number of batches with a size", specs.length, "Merge some.");
  return specs.map(
    (spec) =>
      new SpreadLaw(
        spec.probability,
        createSize(spec.size, field),
        sharesOf(sparse(spec.spread, spec.class), size, field),
        classOf(spec.class),
        field,
      ),
  );
}

export const weightsSchema = byQueue(z.number().min(0));

export const spread: BatchKind<SpreadBatch> = {
  keys: ["size"],
  schema: z.strictObject({
    ...batchKeys,
    size: sizeSchema.describe("The number of customers, at least 1."),
    spread: weightsSchema.optional().describe("The queues' weights. Equal by default."),
  }),
  check({ size, spread }, queues, objections) {
    if (typeof size !== "number" && size.type === "listed") {
      checkTotal("size.probabilities", size.probabilities, objections);
    }
    if (!spread) return;
    checkByQueue("spread", "weight", spread, queues, objections);
    if (Object.values(spread).some((weight) => weight > 0)) return;
    objections.reject("spread", `is ${quote(spread)}. Give at least one queue a weight above 0.`);
  },
  create: (specs, layout) => combined(spreadLawsOf(specs, layout)),
  label(spec, queues, names) {
    const shares = sharesOf(sparseOf(spec.spread ?? [], queues), queues.size).flatMap((share, i) =>
      share > 0 ? [`${names[i]} ${formatPercent(share)}`] : [],
    );
    const where = spec.spread ? `over ${listOf(shares, "and", 4)}` : "evenly";
    return `${sizeLabel(spec.size)}, spread ${where}`;
  },
  reordered: (spec, order) =>
    spec.spread ? { ...spec, spread: inOrder(spec.spread, order) } : spec,
};
