import * as z from "zod";
import { type Family, time } from "./duration";
import { gammaDuration, gammaMoments } from "./gamma";

/** The sum of `shape` equal exponential stages. */
export interface ErlangSpec {
  type: "erlang";
  mean: number;
  shape: number;
}

export const erlang: Family<ErlangSpec> = {
  schema: z.strictObject({ type: z.literal("erlang"), mean: time, shape: z.int().min(1) }),
  create: ({ mean, shape }) => gammaDuration(mean, shape),
  moments: gammaMoments,
};
