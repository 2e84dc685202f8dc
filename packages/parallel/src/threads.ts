// The one pool of threads. Synchronous work never reaches its event loop, which rules out piscina.
// This pool shares a counter with its workers, and can poll their ports.
import {
  type PieceResult,
  type SharedStage,
  type Stage,
  type ThreadPool,
} from "@sojourn/core/internal";
import { freemem } from "node:os";
import { join } from "node:path";
import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
} from "node:worker_threads";
import { type Assignment, NEXT, POSTED, STOPPED } from "./assignment";

/** Seconds of work that repay starting threads, and using those that have started. */
const [WORTH_STARTING, WORTH_USING] = [1, 0.15];
/** About the bytes that a worker takes, and those for each character of its model. */
const [WORKER_BYTES, MODEL_BYTES] = [1e8, 40];
/** Idle workers end after this long, and give back their memory. */
const IDLE_MS = 60_000;

export class Threads implements ThreadPool {
  private readonly workers = new Set<Worker>();
  private stagesUnderWay = 0;
  private idleTimer?: NodeJS.Timeout;

  /** @param most - The most workers that it starts. */
  constructor(private readonly most: number) {}

  share(stage: Stage, first: number, seconds: number, elapsed: number): SharedStage | undefined {
    const started = this.workers.size > 0 || elapsed > WORTH_STARTING;
    if (seconds < (started ? WORTH_USING : WORTH_STARTING)) return undefined;
    const { length } = stage.inputs;
    const wanted = Math.min(length - first - 1, Math.ceil(seconds / WORTH_USING / 2));
    const { counters, ports, stop } = this.assign(stage, first, wanted);
    let seen = 0;
    return {
      claim() {
        const index = Atomics.add(counters, NEXT, 1);
        return index < length ? index : undefined;
      },
      collect(wait) {
        if (wait > 0) Atomics.wait(counters, POSTED, seen, 1000 * wait);
        seen = Atomics.load(counters, POSTED);
        const messages: PieceResult[][] = [];
        for (const port of ports) {
          for (let got; (got = receiveMessageOnPort(port));) messages.push(got.message);
        }
        return messages.flat();
      },
      stop,
    };
  }

  /**
   * Runs a stage on the workers alone, and calls `advance` with the number of inputs done. Gives the
   * outputs by index, without those that failed or that an abort cut short.
   */
  async run(
    stage: Stage,
    signal: AbortSignal,
    advance: (done: number) => void,
  ): Promise<Map<number, unknown>> {
    const { length } = stage.inputs;
    const { counters, ports, stop } = this.assign(stage, 0, length);
    const outputs = new Map<number, unknown>();
    let end = (): void => {};
    const ended = new Promise<void>((resolve) => (end = resolve));
    const receive = (results: PieceResult[]): void => {
      for (const one of results) {
        if ("output" in one) outputs.set(one.index, one.output);
        else Atomics.store(counters, NEXT, length);
      }
      advance(outputs.size);
      if (outputs.size === length) end();
    };
    signal.addEventListener("abort", end);
    // A port also closes if its worker dies.
    const closed = ports.map(
      (port) => new Promise((resolve) => port.on("message", receive).on("close", resolve)),
    );
    await Promise.race([ended, Promise.all(closed)]);
    signal.removeEventListener("abort", end);
    stop();
    return outputs;
  }

  /** Starts workers until there are `count`, or the system gives no more. */
  start(count = this.most): void {
    try {
      while (this.workers.size < Math.min(count, this.most)) {
        const worker = new Worker(join(__dirname, "worker.js"), { execArgv: [] });
        // Whatever a worker leaves undone is done by the calling thread, so its death is no error.
        worker.on("error", () => {}).on("exit", () => this.workers.delete(worker));
        worker.unref();
        this.workers.add(worker);
      }
    } catch {
      // Those that have started will do.
    }
  }

  async end(): Promise<void> {
    const ending = [...this.workers].map((worker) => worker.terminate());
    this.workers.clear();
    await Promise.all(ending);
  }

  /** Sends the inputs from `first` on to at most `wanted` workers. New ones start only while they fit in half the free memory. */
  private assign(
    { inputs, portable }: Stage,
    first: number,
    wanted: number,
  ): { counters: Int32Array; ports: MessagePort[]; stop(): void } {
    const context = JSON.stringify(portable!.context);
    const free = Math.min(freemem(), process.constrainedMemory() || Infinity);
    this.start(
      Math.min(wanted, Math.floor(free / 2 / (WORKER_BYTES + MODEL_BYTES * context.length))),
    );
    const counters = new Int32Array(new SharedArrayBuffer(12));
    counters[NEXT] = first;
    const ports = [...this.workers].slice(0, wanted).flatMap((worker) => {
      const { port1, port2: port } = new MessageChannel();
      try {
        worker.postMessage(
          { job: portable!.job, context, inputs, counters, port } satisfies Assignment,
          [port],
        );
        return port1;
      } catch {
        // An input that cannot be copied is left to the calling thread, which says what is wrong with it.
        return [];
      }
    });
    clearTimeout(this.idleTimer);
    this.stagesUnderWay++;
    const stop = (): void => {
      if (Atomics.exchange(counters, STOPPED, 1)) return;
      for (const port of ports) port.close();
      if (--this.stagesUnderWay === 0) {
        this.idleTimer = setTimeout(() => this.end(), IDLE_MS).unref();
      }
    };
    return { counters, ports, stop };
  }
}
