import { Interrupted } from "@sojourn/widgets/internal";
import { forgetInterruptedWork, onInterrupt } from "@sojourn/core/internal";
import { AsyncResource } from "node:async_hooks";

type Steps = Generator<unknown, unknown, unknown>;

/**
 * Makes an interrupt stop any running user code. Only code inside `guard` can be terminated, so
 * callbacks, and each part of a cell between two awaits, run inside it.
 */
export class Interrupts {
  readonly listeners = new Set<() => void>();
  /** For each async function paused at an await, a function that ends it. */
  private readonly waiting = new Set<() => void>();
  private inside = false;

  /**
   * @param runInterruptibly - Runs an action, and says whether it ran to its end.
   * @param acknowledge - Called as an interrupt is delivered.
   */
  constructor(
    private readonly runInterruptibly: (action: () => void) => boolean,
    private readonly acknowledge: () => unknown,
  ) {}

  /** Delivers the interrupt to paused async functions and to listeners. */
  raise(): void {
    this.acknowledge();
    forgetInterruptedWork();
    for (const wake of [...this.waiting, ...this.listeners]) wake();
    for (const stop of onInterrupt) stop(new Interrupted());
  }

  guard<T>(action: () => T): T {
    if (this.inside) return action();
    let outcome: { value: T } | { error: unknown } | undefined;
    this.inside = true;
    const attempt = (): void => {
      try {
        outcome = { value: action() };
      } catch (error) {
        outcome = { error };
      }
    };
    // Termination skips `finally` blocks, so in a scope of its own it cannot leave output redirected.
    const ended = new AsyncResource("guard").runInAsyncScope(() => this.runInterruptibly(attempt));
    this.inside = false;
    if (!ended) {
      this.raise();
      throw new Interrupted();
    }
    if ("error" in outcome!) throw outcome.error;
    return outcome!.value;
  }

  guarded<T>(callback: T): T {
    if (typeof callback !== "function") return callback;
    return new Proxy(callback, {
      apply: (own, self, parts) => this.guard(() => Reflect.apply(own, self, parts)),
    });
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
      // Returning runs its `finally` blocks, and gives no `catch` the chance to carry on.
      const abandon = (): void => {
        reject(new Interrupted());
        try {
          this.guard(() => steps.return(undefined));
        } catch (error) {
          console.error(error);
        }
      };
      const advance = (how: "next" | "throw", input?: unknown): void => {
        let step: IteratorResult<unknown>;
        let resumed = false;
        try {
          step = this.guard(() => ((resumed = true), steps[how](input)));
        } catch (error) {
          return resumed ? reject(error) : abandon();
        }
        if (step.done) return resolve(step.value);
        const resume = (next: "next" | "throw", value: unknown): void => {
          if (this.waiting.delete(wake)) advance(next, value);
        };
        const wake = (): void => {
          if (this.waiting.delete(wake)) abandon();
        };
        this.waiting.add(wake);
        Promise.resolve(step.value).then(
          (value) => resume("next", value),
          (error) => resume("throw", error),
        );
      };
      advance("next");
    });
}
