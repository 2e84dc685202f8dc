import * as z from "zod";
import { constant } from "./deterministic";
import { type Family, time, valuesOf } from "./duration";
import { localSeries } from "./local-series";
import { mixture, mixtureMoments } from "./mixture";

/** Each of the measured `values`, equally likely. */
export interface EmpiricalSpec {
  type: "empirical";
  values: readonly number[];
}

/** Up to this many distinct values, a transform is quicker as a plain sum. */
const FEW_VALUES = 4;

export const empirical: Family<EmpiricalSpec> = {
  schema: z.strictObject({ type: z.literal("empirical"), values: valuesOf(time) }),
  create({ values }) {
    const tally = new Map<number, number>();
    for (const value of values) tally.set(value, (tally.get(value) ?? 0) + 1);
    const weights = [...tally.values()];
    const distinct = [...tally.keys()];
    const duration = mixture(weights, distinct.map(constant));
    if (distinct.length <= FEW_VALUES) return duration;
    return { ...duration, complement: localSeries(weights, distinct) };
  },
  moments: ({ values }, field) =>
    mixtureMoments(
      values.map(() => 1),
      values,
      1,
      field,
    ),
};
