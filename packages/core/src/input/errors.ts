/** One thing wrong with an input. */
export interface Problem {
  /** Where it is, such as `queues[1].service.mean`. */
  field: string;
  /** A sentence that names the field, its value and the remedy. */
  message: string;
}

const MOST_SHOWN = 8;

/** A model, file or option that Sojourn cannot use. The message says how to mend it. */
export class InputError extends Error {
  override readonly name: string = "InputError";
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    const lines = problems.slice(0, MOST_SHOWN).map(({ message }) => message);
    if (problems.length > MOST_SHOWN) lines.push(`… and ${problems.length - MOST_SHOWN} more.`);
    super(lines.join("\n"));
    this.problems = problems;
  }

  /** A copy of this error, with `context` before each message. */
  at(context: string): InputError {
    return new InputError(
      this.problems.map((one) => ({ ...one, message: `${context}: ${one.message}` })),
    );
  }
}

/** A valid input for which no trustworthy number could be computed. */
export class ComputationError extends Error {
  override readonly name: string = "ComputationError";
}

export function problem(field: string, complaint: string): Problem {
  return { field, message: `${field} ${complaint}` };
}

export function reject(field: string, complaint: string): never {
  throw new InputError([problem(field, complaint)]);
}

/** Returns `value` if it is finite and not negative, and otherwise throws a ComputationError. */
export function trustworthy(value: number, what: string): number {
  if (value >= 0 && value < Infinity) return value;
  throw new ComputationError(
    `The ${what} cannot be computed in double precision. Use less extreme times or counts.`,
  );
}
