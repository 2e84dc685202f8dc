import type { AnyDiscipline, Routing } from "../model";
import { bernoulli } from "./bernoulli";
import { binomialGated } from "./binomial-gated";
import { decrementing } from "./decrementing";
import { kLimited } from "./k-limited";
import { longestQueue } from "./longest-queue";
import { oldestBatch } from "./oldest-batch";
import type { CustomPolicy } from "./policy";
import { randomRouting } from "./random-routing";
import { skipEmpty } from "./skip-empty";
import { timeLimited } from "./time-limited";
import type { VisitRule } from "./visit-rule";

/** The rule of each discipline but the paper's three, which serve everyone in time for the gate. */
export const VISIT_RULES: Partial<Record<AnyDiscipline, VisitRule>> = {
  "k-limited": kLimited,
  decrementing,
  bernoulli,
  "binomial-gated": binomialGated,
  "time-limited": timeLimited,
};

const ROUTERS = {
  fixed: undefined,
  "skip-empty": skipEmpty,
  "longest-queue": longestQueue,
  "oldest-batch": oldestBatch,
};

/** The router of one server. A fixed route needs none. */
export function routerOf(routing: Routing): CustomPolicy["route"] {
  return typeof routing === "string" ? ROUTERS[routing] : randomRouting(routing);
}
