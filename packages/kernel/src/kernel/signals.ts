// A thread that hears SIGINT, for front ends that interrupt by signal. A listener on the main thread
// would not run while a cell does, and only `vm` hears signals on another.
import { runInThisContext } from "node:vm";
import { parentPort } from "node:worker_threads";

const never = new Int32Array(new SharedArrayBuffer(4));

/** A signal breaks the innermost wait. The outer ones cover the moment until that is set up again. */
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
