import * as z from "zod";
import { limits } from "../input/limits";
import { TIME_UNITS } from "../text/units";
import { profileSchema } from "./arrivals";
import { kinds } from "./batches";
import { families } from "./durations";
import { time } from "./durations/duration";
import { twoMoments } from "./durations/two-moments";
import { DISCIPLINES, DISPATCHES, QUEUE_DISCIPLINES, ROUTINGS, SERVICE_ORDERS } from "./model";

// Zod would otherwise compile validators with `new Function`, which strict web pages forbid.
z.config({ jitless: true });

const [firstFamily, ...otherFamilies] = Object.values(families).map(({ schema }) => schema);

export const durationSchema = z
  .union([time, twoMoments.schema, z.discriminatedUnion("type", [firstFamily, ...otherFamilies])])
  .meta({ id: "duration" });

const visitLimit = z.number().gt(0);
const chance = z.number().min(0).max(1);
const serviceOrder = z.enum(SERVICE_ORDERS);
const name = z.string().min(1).max(200);

const queueSchema = z.strictObject({
  name: name.optional().describe("Q1, Q2, … by default."),
  service: durationSchema.describe("The time to serve one customer."),
  switchover: durationSchema
    .optional()
    .describe("The time to move on, after this queue, unless travel or the stop gives one."),
  discipline: z.enum(QUEUE_DISCIPLINES).optional().describe("Overrides the model's discipline."),
  limit: visitLimit
    .optional()
    .describe("The most customers in a k-limited visit, or the time limit of a time-limited one."),
  chance: chance.optional().describe("The probability in Bernoulli or binomial-gated service."),
  serviceOrder: serviceOrder.optional().describe("Overrides the model's."),
});

const entrySchema = z.strictObject({
  queue: z.string().describe("The queue's name."),
  discipline: z.enum(QUEUE_DISCIPLINES).optional().describe("Overrides the queue's discipline."),
  lead: z
    .int()
    .min(0)
    .optional()
    .describe(
      "Makes the stop gated, its gate closing as the visit this many stops earlier begins.",
    ),
});

export const listItemSchema = z.union([z.string(), entrySchema]);

const stopSchema = z.strictObject({
  ...entrySchema.shape,
  queue: z.string().optional().describe("The queue's name. Give this or queues."),
  queues: z
    .array(listItemSchema)
    .min(1)
    .max(limits.queues)
    .optional()
    .describe("The queues served here, most urgent first."),
  switchover: durationSchema.optional().describe("The time to move on, after this stop."),
  dropOff: z
    .boolean()
    .optional()
    .describe("Finished batches are handed over as the switch-over after this stop ends."),
});

export const routeItemSchema = z.union([z.string(), stopSchema]);

export const prioritySchema = z.union([
  name,
  z.strictObject({
    class: name,
    discipline: z.enum(DISCIPLINES).optional().describe("Overrides any other, for this class."),
  }),
]);

export const batchNameSchema = z.union([name, z.array(name).length(2)]);

export const routingSchema = z.union([
  z.enum(ROUTINGS),
  z.array(z.array(chance).max(limits.queues)).max(limits.queues),
]);

export const batchSchema = z.union(kinds.map(({ schema }) => schema));

export const arrivalsSchema = z.union([
  profileSchema,
  z.strictObject({
    type: z.literal("renewal"),
    gap: durationSchema.describe("The shape of the time between arrivals."),
  }),
]);

export const modelSchema = z
  .strictObject({
    $schema: z.string().optional(),
    version: z.literal(1).optional().describe("The version of this format."),
    name: name.optional(),
    timeUnit: z.enum(TIME_UNITS).optional().describe("The unit of every time and rate."),
    batchName: batchNameSchema
      .optional()
      .describe("What results call a batch, or its singular and plural."),
    discipline: z.enum(DISCIPLINES).optional().describe("Exhaustive by default."),
    limit: visitLimit
      .optional()
      .describe("The limit of k-limited or time-limited queues that have none."),
    chance: chance
      .optional()
      .describe("The chance of Bernoulli or binomial-gated queues that have none."),
    priorities: z
      .array(prioritySchema)
      .max(limits.classes)
      .optional()
      .describe("The batches' classes, most urgent first."),
    serviceOrder: serviceOrder.optional().describe("First come, first served by default."),
    routing: routingSchema
      .optional()
      .describe(
        "Where the server goes next: a rule, or probabilities from queue to queue. Fixed by default.",
      ),
    whenEmpty: z
      .enum(["walk", "wait"])
      .optional()
      .describe("What the server does in an empty system. It walks on by default."),
    load: z
      .number()
      .gt(0)
      .lt(1)
      .optional()
      .describe("The share of time that a server spends serving."),
    arrivalRate: z.number().gt(0).optional().describe("Batches per unit of time."),
    arrivals: arrivalsSchema.optional().describe("A steady Poisson stream by default."),
    servers: z.int().min(1).max(limits.servers).optional().describe("1 by default."),
    dispatch: z
      .enum(DISPATCHES)
      .optional()
      .describe("Which server gets a batch. Random by default."),
    cart: z.int().min(1).optional().describe("The most batches that a server has in progress."),
    queues: z
      .array(queueSchema)
      .min(1)
      .max(limits.queues)
      .describe("Without a route, in visiting order."),
    route: z
      .array(routeItemSchema)
      .min(1)
      .max(limits.stops)
      .optional()
      .describe("The stops of one cycle. Each queue once by default."),
    travel: z
      .array(z.array(durationSchema).max(limits.queues))
      .max(limits.queues)
      .optional()
      .describe("travel[i][j] is the time from queue i to queue j."),
    batches: z.array(batchSchema).min(1).max(limits.batches),
  })
  .meta({ title: "Sojourn model", oneOf: [{ required: ["load"] }, { required: ["arrivalRate"] }] });

export function modelJsonSchema(): object {
  return z.toJSONSchema(modelSchema, { target: "draft-7" });
}
