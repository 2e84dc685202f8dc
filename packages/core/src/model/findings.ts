import { InputError, problem, type Problem } from "../input/errors";
import type { Objections } from "./durations/duration";

/** Collects an input's errors and warnings, so that all are reported at once. */
export class Findings {
  readonly warnings: string[] = [];

  constructor(readonly problems: Problem[] = []) {}

  under(prefix: string): Objections {
    return {
      reject: (field, complaint) => void this.problems.push(problem(prefix + field, complaint)),
      warn: (field, remark) => void this.warnings.push(`${prefix}${field} ${remark}`),
    };
  }

  throwIfAny(): void {
    if (this.problems.length > 0) throw new InputError(this.problems);
  }
}
