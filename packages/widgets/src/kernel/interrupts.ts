import { forgetInterruptedWork, onInterrupt } from "@sojourn/core/internal";
import { createContext, Script } from "node:vm";
import { Interrupted } from "../internal";
import { watchSigint } from "./sigint";

const sandbox = createContext({ action: undefined });
const call = new Script("action()");

type Steps = Generator<unknown, unknown, unknown>;

/**
 * Makes SIGINT stop whatever user code is running. Node can only break into synchronous code that
 * runs under `vm`, so callbacks, and every stretch of a cell between two awaits, are run there.
 */
export class Interrupts {
  readonly listeners = new Set<() => void>();
  /** How to wake each async function that is waiting. */
  private readonly waiting = new Set<() => void>();
  private guarded = false;
  private readonly signalled = watchSigint(() => this.raise());

  /** Tells everything that waits, rather than runs. */
  raise(): void {
    forgetInterruptedWork();
    for (const wake of [...this.waiting, ...this.listeners]) wake();
    for (const stop of onInterrupt) stop(new Interrupted());
  }

  /** Runs `action`, which goes under `vm` by itself. Guards inside it then leave the break to it. */
  alreadyGuarded<T>(action: () => T): T {
    const outer = this.guarded;
    this.guarded = true;
    try {
      return action();
    } finally {
      this.guarded = outer;
    }
  }

  guard<T>(action: () => T): T {
    if (this.guarded) return action();
    if (this.signalled()) throw new Interrupted();
    sandbox.action = action;
    try {
      return this.alreadyGuarded(() =>
        call.runInContext(sandbox, { breakOnSigint: true, displayErrors: false }),
      );
    } catch (error) {
      if ((error as { code?: string } | undefined)?.code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") {
        throw error;
      }
      this.raise();
      throw new Interrupted();
    } finally {
      sandbox.action = undefined;
    }
  }

  /** The value of `promise`, unless an interrupt comes first. */
  waitFor(promise: Promise<unknown>): Promise<unknown> {
    return this.awaiter(undefined, [], undefined, function* () {
      return yield promise;
    });
  }

  /** Stands in for TypeScript's `__awaiter`, which drives an async function compiled to a generator. */
  readonly awaiter = (
    self: unknown,
    args: unknown[] | undefined,
    _promise: unknown,
    body: (...args: unknown[]) => Steps,
  ): Promise<unknown> =>
    new Promise((resolve, reject) => {
      const steps = body.apply(self, args ?? []);
      const advance = (how: "next" | "throw", input?: unknown): void => {
        let step: IteratorResult<unknown>;
        try {
          step = this.guard(() => steps[how](input));
        } catch (error) {
          return reject(error);
        }
        if (step.done) return resolve(step.value);
        const resume = (next: "next" | "throw", value: unknown): void => {
          if (this.waiting.delete(wake)) advance(next, value);
        };
        const wake = (): void => resume("throw", new Interrupted());
        this.waiting.add(wake);
        Promise.resolve(step.value).then(
          (value) => resume("next", value),
          (error) => resume("throw", error),
        );
      };
      advance("next");
    });
}
