// Lets synchronous work use every core. This thread never reaches its event loop during such work,
// so it shares a counter with its helpers, and takes their messages from the ports by hand.
import {
  checkWhole,
  type Crew,
  type Handed,
  monitor,
  type Shift,
  type Stage,
} from "@sojourn/core/internal";
import { availableParallelism, freemem } from "node:os";
import { join } from "node:path";
import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
} from "node:worker_threads";
import { type Assignment, DISMISSED, HANDED, NEXT, type Reply } from "./task";

/** Seconds of work that repay starting threads, and using those that have started. */
const [WORTH_STARTING, WORTH_USING] = [1, 0.15];
/** About the bytes that a helper takes, and those for each character of its model. */
const [HELPER_BYTES, MODEL_BYTES] = [1e8, 40];
/** Milliseconds after which idle helpers end, and give back their memory. */
const IDLE = 60_000;

interface Helper {
  worker: Worker;
  port: MessagePort;
}

class Helpers implements Crew {
  private helpers: Helper[] = [];
  private shifts = 0;
  private retirement?: NodeJS.Timeout;

  constructor(private readonly most: number) {}

  enlist(
    { inputs, portable }: Stage,
    first: number,
    seconds: number,
    elapsed: number,
  ): Shift | undefined {
    const started = this.helpers.length > 0 || elapsed > WORTH_STARTING;
    if (seconds < (started ? WORTH_USING : WORTH_STARTING)) return undefined;
    const context = JSON.stringify(portable!.context);
    const room = Math.floor(
      Math.min(freemem(), process.constrainedMemory() || Infinity) /
        2 /
        (HELPER_BYTES + MODEL_BYTES * context.length),
    );
    const wanted = Math.min(
      this.most,
      inputs.length - first - 1,
      Math.ceil(seconds / WORTH_USING / 2),
    );
    while (this.helpers.length < Math.min(wanted, room) && this.start());

    const counters = new Int32Array(new SharedArrayBuffer(12));
    counters[NEXT] = first;
    const assignment: Assignment = {
      shift: ++this.shifts,
      job: portable!.job,
      context,
      inputs,
      counters,
    };
    const ports = this.helpers.slice(0, wanted).map(({ port }) => port);
    for (const port of ports) port.postMessage(assignment);
    clearTimeout(this.retirement);
    this.retirement = setTimeout(() => this.retire(), IDLE).unref();
    return shiftOf(assignment, ports);
  }

  /** Says whether the system gave another thread. */
  private start(): boolean {
    const { port1: port, port2 } = new MessageChannel();
    try {
      const worker = new Worker(join(__dirname, "helper.js"), {
        workerData: port2,
        transferList: [port2],
        execArgv: [],
      });
      // Whatever a helper leaves undone is done here, so its death is no error.
      worker
        .on("error", () => {})
        .on("exit", () => (this.helpers = this.helpers.filter((one) => one.worker !== worker)));
      worker.unref();
      this.helpers.push({ worker, port });
      return true;
    } catch {
      return false;
    }
  }

  private retire(): void {
    for (const { worker } of this.helpers.splice(0)) void worker.terminate();
  }
}

function shiftOf({ shift, inputs, counters }: Assignment, ports: readonly MessagePort[]): Shift {
  let seen = 0;
  return {
    claim() {
      const index = Atomics.add(counters, NEXT, 1);
      return index < inputs.length ? index : undefined;
    },
    collect(wait) {
      if (wait > 0) Atomics.wait(counters, HANDED, seen, 1000 * wait);
      seen = Atomics.load(counters, HANDED);
      const handed: Handed[] = [];
      for (const port of ports) {
        for (let got = receiveMessageOnPort(port); got; got = receiveMessageOnPort(port)) {
          const reply: Reply = got.message;
          if (reply.shift === shift) handed.push(reply.handed);
        }
      }
      return handed;
    },
    dismiss: () => void Atomics.store(counters, DISMISSED, 1),
  };
}

/** From now on, long work uses so many threads: by default SOJOURN_THREADS, or one for each core. */
export function useThreads(threads?: number): void {
  const { SOJOURN_THREADS: set } = process.env;
  const [field, count] =
    threads === undefined && set ? ["SOJOURN_THREADS", Number(set) || set] : ["threads", threads];
  const most = checkWhole(field, count ?? Math.min(256, availableParallelism()), 1, 256) - 1;
  monitor.crew = most > 0 ? new Helpers(most) : undefined;
}
