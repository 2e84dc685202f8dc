// Lets the socket thread terminate code on the main thread, through shared flags, not signals.
import { Session } from "node:inspector";

/** Flag indices: main thread's state, interrupt pending, input reply count, sockets closed. */
export const [STATE, PENDING, REPLIES, CLOSED] = [0, 1, 2, 3];
const [UNGUARDED, GUARDED, TERMINATING] = [0, 1, 2];

export const sharedFlags = (): Int32Array => new Int32Array(new SharedArrayBuffer(16));

/** Termination skips `finally` blocks, so running code gets this long to reach its next `await`. */
const PATIENCE_MS = 100;

/** Called off the main thread: flags an interrupt, and terminates guarded code that runs on. */
export function requestStop(flags: Int32Array): void {
  Atomics.store(flags, PENDING, 1);
  if (Atomics.wait(flags, STATE, GUARDED, PATIENCE_MS) !== "timed-out") return;
  if (Atomics.compareExchange(flags, STATE, GUARDED, TERMINATING) !== GUARDED) return;
  const session = new Session();
  session.connectToMainThread();
  session.post("Runtime.terminateExecution", () => session.disconnect());
}

/** Whether a stop has been asked for and has not yet happened, as in a blocking call. */
export const isStuck = (flags: Int32Array): boolean => Atomics.load(flags, STATE) === TERMINATING;

const ENTRY = "sojourn.guarded";

/**
 * On the main thread: gives a function that runs an action, and says whether it ran to its end.
 *
 * A termination that unwinds into Node's own frames ends the process. The inspector's `evaluate`
 * catches it, so the action runs inside that, and is never left while one is on its way.
 */
export function interruptibleRunner(flags: Int32Array): (action: () => void) => boolean {
  const session = new Session();
  session.connect();
  let next: (() => void) | undefined = undefined;
  let ended: boolean = false;
  Object.defineProperty(globalThis, Symbol.for(ENTRY), {
    value() {
      Atomics.store(flags, STATE, GUARDED);
      const stopped = Atomics.load(flags, PENDING) === 1;
      if (!stopped) next!();
      if (Atomics.compareExchange(flags, STATE, GUARDED, UNGUARDED) === TERMINATING) for (;;);
      Atomics.notify(flags, STATE);
      ended = !stopped;
    },
  });
  const expression = `globalThis[Symbol.for("${ENTRY}")]()`;
  return (action) => {
    [next, ended] = [action, false];
    session.post("Runtime.evaluate", { expression, silent: true });
    Atomics.store(flags, STATE, UNGUARDED);
    next = undefined;
    return ended;
  };
}
