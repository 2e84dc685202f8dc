import { exactly, type VisitRule } from "./visit-rule";

/** Begins no service once the visit has lasted longer than `limit`. The one under way is finished. */
export const timeLimited: VisitRule = {
  parameter: {
    key: "limit",
    meaning: "for how long a time-limited visit may begin services, such as 5",
    wanted: "a time above 0",
    accepts: () => true,
  },
  // A service that is due just at the limit begins, whatever rounding did.
  create: ({ limit }) => ({ leave: ({ elapsed }) => elapsed > limit! * (1 + 1e-9) }),
  perVisit({ limit }, { service, alone, blind }) {
    if (service.mean === 0 && alone) return exactly(Infinity);
    // A renewal function: by Wald's identity at least limit/b, and by Lorden's inequality at most E[B²]/b² more.
    const fitting = limit! / service.mean;
    const excess = service.moment(2) / service.mean ** 2 || 0;
    return {
      fewest: alone ? Math.max(1, fitting) : 0,
      usual: fitting + excess / 2,
      most: blind ? fitting + excess : Infinity,
    };
  },
};
