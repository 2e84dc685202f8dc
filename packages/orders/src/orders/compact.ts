import {
  type AnyModel,
  type Compaction,
  formatPercent,
  InputError,
  solve,
} from "@sojourn/core/internal";

/** A compact model whose mean has a larger relative difference gets a warning. */
const CLOSE = 0.03;

export function compactionOf(compact: AnyModel, listed: AnyModel, warnings: string[]): Compaction {
  const { mean } = solve(compact).sojourn;
  try {
    const listedMean = solve(listed).sojourn.mean;
    const difference = mean / listedMean - 1;
    if (Math.abs(difference) > CLOSE) {
      const off = `${formatPercent(Math.abs(difference), 2)} ${difference > 0 ? "above" : "below"}`;
      warnings.push(
        `The compact model's mean is ${off} that of the orders as they are, whose lines do not spread independently. Leave out the option compact.`,
      );
    }
    return { mean, listedMean, difference };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push(
      `The compact model cannot be checked against the orders as they are: ${error.message}`,
    );
    return { mean, listedMean: null, difference: null };
  }
}
