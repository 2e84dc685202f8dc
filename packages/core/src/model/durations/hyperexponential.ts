import * as z from "zod";
import { checkTotal } from "../probabilities";
import { type Family, time, valuesOf } from "./duration";
import { exponentialDuration } from "./exponential";
import { mixture, mixtureMoments } from "./mixture";

/** With probability `probabilities[k]`, an exponential of mean `means[k]`. */
export interface HyperexponentialSpec {
  type: "hyperexponential";
  probabilities: readonly number[];
  means: readonly number[];
}

export const hyperexponential: Family<HyperexponentialSpec> = {
  schema: z.strictObject({
    type: z.literal("hyperexponential"),
    probabilities: valuesOf(z.number().min(0).max(1)),
    means: valuesOf(time),
  }),
  check({ probabilities, means }, objections) {
    checkTotal("probabilities", probabilities, objections);
    if (means.length === probabilities.length) return;
    objections.reject(
      "means",
      `has length ${means.length}, but probabilities has ${probabilities.length}. Give one mean for each.`,
    );
  },
  create: ({ probabilities, means }) => mixture(probabilities, means.map(exponentialDuration)),
  moments: ({ probabilities, means }, field) => mixtureMoments(probabilities, means, 2, field),
};
