// A thread of the pool.
import { finish, jobs, type PieceResult, stage } from "@sojourn/core/internal";
import { setImmediate } from "node:timers/promises";
import { parentPort } from "node:worker_threads";
import { type Assignment, NEXT, POSTED, STOPPED } from "./assignment";

/** How often results are posted, and other assignments get a turn. */
const SLICE_MS = 10;

let latest: { job: string; context: string; run(input: unknown): unknown } | undefined;

function prepared(job: string, context: string): (input: unknown) => unknown {
  if (latest?.job !== job || latest.context !== context) {
    // The last job's memory is freed first.
    latest = undefined;
    latest = { job, context, run: jobs[job](JSON.parse(context)) };
  }
  return latest.run;
}

async function work({ job, context, inputs, counters, port }: Assignment): Promise<void> {
  const signal = {
    get aborted() {
      return Atomics.load(counters, STOPPED) !== 0;
    },
  };
  const stoppably = <Input, Output>(run: (input: Input) => Output, input: Input): Output =>
    finish(stage({ name: job, inputs: [input], run }), { signal, onProgress: () => {} })[0];
  const results: PieceResult[] = [];
  const post = (): void => {
    port.postMessage(results.splice(0));
    Atomics.add(counters, POSTED, 1);
    Atomics.notify(counters, POSTED);
  };
  let index = inputs.length;
  try {
    // It takes nothing until it is ready, so that nobody has to wait while it prepares.
    const run = stoppably(() => prepared(job, context), undefined);
    for (let posted = 0; (index = Atomics.add(counters, NEXT, 1)) < inputs.length;) {
      results.push({ index, output: stoppably(run, inputs[index]) });
      if (performance.now() - posted < SLICE_MS) continue;
      post();
      await setImmediate();
      posted = performance.now();
    }
  } catch {
    // Errors lose their class between threads, so the calling thread runs this input and meets it itself.
    if (index < inputs.length) results.push({ index });
  }
  post();
  port.close();
}

parentPort!.on("message", work);
