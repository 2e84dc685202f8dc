import { exactly, type VisitRule } from "./visit-rule";

/** Counts each customer found with probability `chance`, and serves that many of them. */
export const binomialGated: VisitRule = {
  parameter: {
    key: "chance",
    meaning: "what share of those found a binomial-gated visit serves on average, such as 0.5",
    wanted: "more than 0, or nobody is ever served",
    accepts: (chance) => chance > 0,
  },
  gated: true,
  create({ chance }) {
    let allowed = 0;
    return {
      begin({ found, random }) {
        allowed = 0;
        for (let k = 0; k < found; k++) if (random() < chance!) allowed++;
      },
      leave: ({ served }) => served >= allowed,
    };
  },
  // It serves a share of any backlog, so a load below 1 is enough.
  perVisit: () => exactly(Infinity),
};
