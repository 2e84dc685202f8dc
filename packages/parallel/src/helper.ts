// A thread that takes inputs from a stage, one at a time, until none is left.
import { finish, type Handed, stage } from "@sojourn/core/internal";
import { type MessagePort, workerData } from "node:worker_threads";
import { type Assignment, DISMISSED, HANDED, NEXT, prepared, type Reply } from "./task";

const port: MessagePort = workerData;

function help({ shift, job, context, inputs, counters }: Assignment): void {
  const signal = {
    get aborted() {
      return Atomics.load(counters, DISMISSED) !== 0;
    },
  };
  const stoppably = <Input, Output>(run: (input: Input) => Output, input: Input): Output =>
    finish(stage({ name: job, inputs: [input], run }), { signal, onProgress: () => {} })[0];
  const hand = (handed: Handed): void => {
    port.postMessage({ shift, handed } satisfies Reply);
    Atomics.add(counters, HANDED, 1);
    Atomics.notify(counters, HANDED);
  };
  let index = inputs.length;
  try {
    // It takes nothing until it is ready, so that nobody has to wait while it prepares.
    const run = stoppably(() => prepared(job, context), undefined);
    while ((index = Atomics.add(counters, NEXT, 1)) < inputs.length) {
      hand({ index, output: stoppably(run, inputs[index]) });
    }
  } catch {
    if (index < inputs.length) hand({ index });
  }
}

port.on("message", help);
