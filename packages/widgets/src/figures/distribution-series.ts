// Which curves a figure of distributions has, for each kind of result.
import type { AnyModel, Answer, BatchTime, Comparison, Policy, Solution } from "@sojourn/core";
import { ExactDistribution, POLICY_LABELS, TimeEstimates, timesIn } from "@sojourn/core/internal";
import type { Run } from "./estimated";
import { type LineStyle, seriesStyle } from "./style";

export interface Labelled {
  label: string;
  discipline?: Policy;
  /** Set for a class or a named rival. */
  style?: LineStyle;
  distribution: ExactDistribution;
}

export function labelled(solution: Solution<AnyModel>, of: BatchTime = "sojourn"): Labelled {
  const { discipline } = solution;
  return {
    label: POLICY_LABELS[discipline],
    discipline,
    distribution: solution[of] as ExactDistribution,
  };
}

/** One curve: the `times` of all the batches in `answer`, or of a class. */
interface Series {
  answer: Answer;
  times: Pick<Answer, BatchTime>;
  /** Set unless its discipline names it. */
  label?: string;
}

function listed(subject: unknown, name?: string): Series[] {
  const { results, sojourn, classes, policy } = (subject ?? {}) as Partial<
    Comparison & Answer & { policy: string }
  >;
  const one = (answer: Answer, label?: string): Series => ({
    answer,
    times: timesIn<Series["times"]>(answer, name),
    label,
  });
  if (results) return results.map((result) => one(result.answer, result.name));
  if (!(sojourn instanceof ExactDistribution || sojourn instanceof TimeEstimates)) return [];
  const answer = subject as Answer;
  if (name !== undefined || !classes || classes.length < 2) return [one(answer, policy)];
  return classes.map((times) => ({ answer, times, label: times.name }));
}

/** The exact curves and the estimated ones of a result: one for each contender, or else for each class. */
export function seriesOf(
  subject: unknown,
  of: BatchTime,
  name?: string,
): { subjects: Labelled[]; runs: Run[] } {
  if (subject instanceof ExactDistribution) {
    return { subjects: [{ label: "Exact", distribution: subject }], runs: [] };
  }
  const subjects: Labelled[] = [];
  const runs: Run[] = [];
  listed(subject, name).forEach(({ answer, times, label }, k) => {
    const own = label === undefined ? {} : { label, style: seriesStyle(k) };
    const distribution = times[of];
    if (distribution instanceof ExactDistribution) {
      subjects.push({ ...labelled(answer as Solution), distribution, ...own });
    } else runs.push({ ...(answer as Answer & Run), [of]: distribution, ...own });
  });
  return { subjects, runs };
}
