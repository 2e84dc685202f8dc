import { z } from "zod";
import { limits } from "../input/limits";
import { families } from "./durations";
import { time } from "./durations/duration";
import { twoMoments } from "./durations/two-moments";
import { DISCIPLINES, QUEUE_DISCIPLINES } from "./model";

// Zod would otherwise compile validators with `new Function`, which strict web pages forbid.
z.config({ jitless: true });

const [firstFamily, ...otherFamilies] = Object.values(families).map(({ schema }) => schema);

export const durationSchema = z
  .union([time, twoMoments.schema, z.discriminatedUnion("type", [firstFamily, ...otherFamilies])])
  .meta({ id: "duration" });

const count = z.int().min(0).max(limits.count);
const visitLimit = z.int().min(1);
const name = z.string().min(1).max(200);

export const countList = z.array(count).max(limits.queues);
export const countsByName = z.record(z.string(), count);
export const countsSchema = z.union([countList, countsByName]);

export const queueSchema = z.strictObject({
  name: name.optional().describe("Q1, Q2, … by default."),
  service: durationSchema.describe("The time to serve one customer."),
  switchover: durationSchema.describe("The time to move on, after this queue."),
  discipline: z.enum(QUEUE_DISCIPLINES).optional().describe("Overrides the model's discipline."),
  limit: visitLimit.optional().describe("The most customers served in a k-limited visit."),
});

export const batchSchema = z.strictObject({
  probability: z.number().min(0).max(1),
  counts: countsSchema.describe("One count per queue in order, or counts by queue name."),
});

export const modelSchema = z
  .strictObject({
    $schema: z.string().optional(),
    version: z.literal(1).optional().describe("The version of this format."),
    name: name.optional(),
    discipline: z.enum(DISCIPLINES).optional().describe("Exhaustive by default."),
    limit: visitLimit.optional().describe("The limit of k-limited queues that have none."),
    load: z.number().gt(0).lt(1).optional().describe("The share of time spent serving."),
    arrivalRate: z.number().gt(0).optional().describe("Batches per unit of time."),
    queues: z.array(queueSchema).min(1).max(limits.queues).describe("In visiting order."),
    batches: z.array(batchSchema).min(1).max(limits.batches),
  })
  .meta({ title: "Sojourn model", oneOf: [{ required: ["load"] }, { required: ["arrivalRate"] }] });

/** The JSON Schema of a model file, made from the validator. */
export function modelJsonSchema(): object {
  return z.toJSONSchema(modelSchema, { target: "draft-7" });
}
