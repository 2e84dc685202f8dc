import type { AnyDiscipline } from "../../model/model";
import { decrementing } from "./decrementing";
import { gated } from "./gated";
import { limited } from "./limited";

/** The visit rule of each discipline. */
export const VISIT_RULES: Record<AnyDiscipline, typeof gated> = {
  exhaustive: limited,
  "k-limited": limited,
  "locally-gated": gated,
  "globally-gated": gated,
  decrementing,
};
