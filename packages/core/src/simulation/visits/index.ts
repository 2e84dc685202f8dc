import type { AnyDiscipline } from "../../model/model";
import type { PlannedStop } from "../../model/route";
import type { ServerView, VisitRule } from "../rules";
import { Decrementing } from "./decrementing";
import { Exhaustive } from "./exhaustive";
import { Gated } from "./gated";
import { Limited } from "./limited";

/** Makes the rule of one server at stop number `v` of `stops`. */
type VisitRuleClass = new (
  server: ServerView,
  stop: PlannedStop,
  v: number,
  stops: number,
) => VisitRule;

/** The visit rule of each discipline. */
export const VISIT_RULES: Record<AnyDiscipline, VisitRuleClass> = {
  exhaustive: Exhaustive,
  "k-limited": Limited,
  "locally-gated": Gated,
  "globally-gated": Gated,
  decrementing: Decrementing,
};
