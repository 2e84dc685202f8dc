import { exactly, type VisitRule } from "./visit-rule";

/** Serves until the queue is empty or `limit` customers are served. */
export const kLimited: VisitRule = {
  parameter: {
    key: "limit",
    meaning: "how many customers a k-limited visit may serve, such as 2",
    wanted: "a whole number",
    accepts: Number.isSafeInteger,
  },
  create: ({ limit }) => ({ leave: ({ served }) => served >= limit! }),
  perVisit: ({ limit }) => exactly(limit!),
};
