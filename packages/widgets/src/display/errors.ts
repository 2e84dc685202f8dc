import { host } from "../host";
import { platform } from "../platform";

/** An error as Jupyter reports it. */
export interface ErrorContent {
  ename: string;
  evalue: string;
  traceback: string[];
}

export class Interrupted extends Error {
  override readonly name = "Interrupted";

  constructor() {
    super("Stopped by an interrupt. Variables are as they were at that moment.");
  }
}

export function describeError(error: unknown): ErrorContent {
  const { lines, asWritten } = host.explain(error);
  const isBuiltIn = error instanceof TypeError || error instanceof ReferenceError;
  const [ename, evalue] =
    error instanceof Error
      ? [error.name, isBuiltIn ? asWritten(error.message) : error.message]
      : ["Thrown", platform.inspect(error)];
  return { ename, evalue, traceback: [`\x1b[1;31m${ename}\x1b[0m: ${evalue}`, ...lines] };
}
