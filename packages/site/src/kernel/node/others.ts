// Stands in for what the kernel uses of `node:async_hooks`, `node:crypto` and `node:timers/promises`.

/**
 * A browser cannot follow a value through promises. So it holds until its action has ended, and the
 * outermost one until the next. Cells run one at a time, so a cell's output still reaches that cell.
 */
export class AsyncLocalStorage<Store> {
  private readonly running: { store: Store }[] = [];
  private last?: Store;

  getStore(): Store | undefined {
    return this.running.at(-1)?.store ?? this.last;
  }

  run<Result>(store: Store, action: () => Result): Result {
    const entry = { store };
    if (this.running.push(entry) === 1) this.last = store;
    const end = (): unknown => this.running.splice(this.running.indexOf(entry), 1);
    let result: Result | undefined;
    try {
      return (result = action());
    } finally {
      if (result instanceof Promise) result.then(end, end);
      else end();
    }
  }
}

export class AsyncResource {
  runInAsyncScope<Result>(action: () => Result): Result {
    return action();
  }
}

/** `crypto.randomUUID` is missing where a page is served without TLS. */
export const randomUUID = (): string =>
  Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) =>
    part.toString(16).padStart(8, "0"),
  ).join("");

export const setTimeout = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => self.setTimeout(resolve, milliseconds));
