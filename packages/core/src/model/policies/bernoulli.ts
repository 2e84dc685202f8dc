import { exactly, type VisitRule } from "./visit-rule";

/** Serves one customer, and after each service stays for another with probability `chance`. */
export const bernoulli: VisitRule = {
  parameter: {
    key: "chance",
    meaning: "how likely a Bernoulli visit is to go on after a service, such as 0.5",
    wanted: "a probability",
    accepts: () => true,
  },
  create({ chance }) {
    // With priorities, `leave` may be asked twice before one service, so a toss that is won is kept.
    let allowed = 1;
    return {
      begin: () => void (allowed = 1),
      leave({ served, random }) {
        if (served === allowed && random() < chance!) allowed++;
        return served >= allowed;
      },
    };
  },
  perVisit: ({ chance }) => exactly(1 / (1 - chance!)),
};
