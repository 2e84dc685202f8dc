import type { Timed } from "@sojourn/core";
import { batchWords, capitalised, periodOf } from "@sojourn/core/units";

export { capitalised };

const PAPER = {
  order: "batch",
  orders: "batches",
  server: "server",
  service: "Service time",
  switchover: "Switch-over",
  sojourn: "Sojourn time T",
  delivery: "Delivery time D",
  load: "Load ρ",
  rate: "Rate λ",
};

const WAREHOUSE = {
  server: "picker",
  service: "Pick time",
  switchover: "Walk",
  sojourn: "Completion time",
  delivery: "Delivery time",
  load: "Load",
};

/** What things are called: as in the paper, or as in a warehouse if the model names its unit and not its batches. */
export function termsOf(timed: Timed): typeof PAPER {
  const { timeUnit, batchName } = timed;
  const [order, orders] = batchWords(timed);
  const { sojourn, delivery, load } = timeUnit ? WAREHOUSE : PAPER;
  const rate = timeUnit ? `${capitalised(orders)} ${periodOf(timeUnit).words}` : PAPER.rate;
  const { server, service, switchover } = timeUnit && !batchName ? WAREHOUSE : PAPER;
  return { order, orders, server, service, switchover, sojourn, delivery, load, rate };
}
