import { ComputationError, InputError, monitor } from "@sojourn/core/internal";
import { type Outcome, prepared, type Task } from "./task";

// The thread that hands out the tasks does the talking.
monitor.advise = () => {};

export function perform({ job, context, inputs }: Task): Outcome {
  try {
    const run = prepared(job, context);
    return { outputs: inputs.map((input) => run(input)) };
  } catch (error) {
    if (error instanceof InputError) return { problems: error.problems };
    if (error instanceof ComputationError) return { failure: error.message };
    throw error;
  }
}
