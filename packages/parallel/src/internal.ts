// All that the kernel and the command use of this package. It may change in any release.
import { checkWhole, monitor } from "@sojourn/core/internal";
import { availableParallelism } from "node:os";
import { Threads } from "./threads";

export { Threads };

/** From now on, synchronous work uses up to `threads` threads: by default SOJOURN_THREADS, or one for each core. */
export function useThreads(threads?: number): void {
  const { SOJOURN_THREADS: set } = process.env;
  const [field, count] =
    threads === undefined && set ? ["SOJOURN_THREADS", Number(set) || set] : ["threads", threads];
  const others = checkWhole(field, count ?? Math.min(256, availableParallelism()), 1, 256) - 1;
  monitor.pool = others > 0 ? new Threads(others) : undefined;
}
