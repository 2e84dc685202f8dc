import type { AnyModel, Fit } from "@sojourn/core";
import { monitor, unmonitored } from "@sojourn/core/internal";
import { columnsOf } from "@sojourn/orders/internal";
import { needsOrders } from "../tabs";
import { answer } from "./answer";
import { fittedFrom, readSource } from "./fitting";
import type { Job, JobUpdate, JobRequest, Question, JobReply, OrderSource } from "./jobs";
import { Memo } from "./memo";

/** How long to work between checks for a new request, and between progress reports. */
const SLICE_MS = 25;
const PROGRESS_MS = 150;

/** Returns a handler that runs the engine's jobs in time slices. A new job cancels the last. */
export function computeWorker(post: (reply: JobReply) => void): (request: JobRequest) => void {
  let currentId = 0;
  let memo = new Memo();
  let source: OrderSource | undefined;
  let orders: Promise<Fit<AnyModel>> | undefined;
  // Print nothing: the results carry the warnings that matter.
  monitor.warn = monitor.advise = () => {};

  async function show(id: number, question: Question): Promise<void> {
    const usesFile = source && needsOrders(question.options.tab);
    const fit = usesFile ? await (orders ??= readSource(source!)) : undefined;
    let update: JobUpdate = {};
    let reported = performance.now();
    const task = answer(question, memo, fit, (more) => Object.assign(update, more));
    while (id === currentId) {
      const end = performance.now() + SLICE_MS;
      try {
        unmonitored(() => {
          let step = task.next();
          while (!step.done && performance.now() < end) step = task.next();
          if (step.done) update.done = true;
          else if (performance.now() - reported > PROGRESS_MS) {
            [update.progress, reported] = [step.value, performance.now()];
          }
        });
      } catch (error) {
        update.error = (error as Error).message;
      }
      if (Object.keys(update).length > 0) post({ id, ...update });
      if (update.done || update.error !== undefined) return;
      update = {};
      await new Promise((resolve) => setTimeout(resolve));
    }
  }

  async function read({ columns, fit }: Job): Promise<unknown> {
    if (!fit) return columns && columnsOf(columns);
    return fittedFrom(await (orders ??= readSource(source!)), source!.request);
  }

  return ({ id, job, source: next }) => {
    post({ id: (currentId = id), ack: true });
    if (next !== undefined) {
      source = next ?? undefined;
      orders = undefined;
      memo = new Memo();
    }
    const work = job.question
      ? show(id, job.question)
      : read(job).then((value) => post({ id, value, done: true }));
    work.catch(({ message }: Error) => post({ id, error: message }));
  };
}
