// A thread that catches SIGINT, for front ends that interrupt by signal. A main-thread listener
// would not run while a cell does, and only `vm` can catch a signal on another thread.
import { runInThisContext } from "node:vm";
import { parentPort } from "node:worker_threads";

const never = new Int32Array(new SharedArrayBuffer(4));

/** A signal ends the innermost wait. The outer levels catch one that comes while it restarts. */
function listen(depth: number): void {
  for (;;) {
    if (depth === 0) Atomics.wait(never, 0, 0);
    try {
      runInThisContext(`listen(${depth - 1})`, { breakOnSigint: true });
    } catch {
      parentPort!.postMessage("SIGINT");
    }
  }
}

Object.assign(globalThis, { listen });
listen(3);
