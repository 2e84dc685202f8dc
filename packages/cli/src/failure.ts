/** A failure that is neither bad input nor a bug. It ends the command with a message. */
export class Failure extends Error {
  override readonly name: string = "Failure";

  constructor(
    message: string,
    readonly exitCode = 1,
  ) {
    super(message);
  }
}

/** The exit code for no usable Python, on which `npm start` goes on without JupyterLab. */
export const NO_PYTHON = 3;

const cleanUps = new Set<() => void>();

/** Runs `cleanUp` on exit or interrupt. The returned function runs it early instead. */
export function onExit(cleanUp: () => void): () => void {
  if (process.listenerCount("SIGHUP") === 0) {
    for (const [signal, code] of [
      ["SIGINT", 130],
      ["SIGTERM", 143],
      ["SIGHUP", 129],
    ] as const) {
      process.on(signal, () => process.exit(code));
    }
    process.on("exit", () => [...cleanUps].reverse().forEach((one) => one()));
  }
  cleanUps.add(cleanUp);
  return () => void (cleanUps.delete(cleanUp) && cleanUp());
}
