import type { TimeUnit } from "@sojourn/core";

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

const WAREHOUSE: typeof PAPER = {
  order: "order",
  orders: "orders",
  server: "picker",
  service: "Pick time",
  switchover: "Walk",
  sojourn: "Completion time",
  delivery: "Delivery time",
  load: "Load",
  rate: "Orders an hour",
};

/** What things are called: as in the paper, or as in a warehouse if the model names its unit. */
export function termsOf(unit?: TimeUnit): typeof PAPER {
  return !unit ? PAPER : unit === "day" ? { ...WAREHOUSE, rate: "Orders a day" } : WAREHOUSE;
}

export const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);
