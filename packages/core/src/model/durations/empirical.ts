import * as z from "zod";
import { constant } from "./deterministic";
import { type Family, time, valuesOf } from "./duration";
import { mixture } from "./mixture";

/** Each of the measured `values`, equally likely. */
export interface EmpiricalSpec {
  type: "empirical";
  values: readonly number[];
}

export const empirical: Family<EmpiricalSpec> = {
  schema: z.strictObject({ type: z.literal("empirical"), values: valuesOf(time) }),
  create({ values }) {
    const tally = new Map<number, number>();
    for (const value of values) tally.set(value, (tally.get(value) ?? 0) + 1);
    return mixture([...tally.values()], [...tally.keys()].map(constant));
  },
};
