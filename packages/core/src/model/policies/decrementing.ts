import { exactly, type VisitRule } from "./visit-rule";

/** Serves until the queue is one shorter than the server found it. */
export const decrementing: VisitRule = {
  create: () => ({ leave: ({ remaining, found }) => remaining < found }),
  perVisit(_, { load, poisson, alone }) {
    // The customers of one busy period.
    const usual = 1 / (1 - load);
    return poisson && alone ? exactly(usual) : { fewest: 1, usual, most: Infinity };
  },
};
