import type { TimeUnit } from "@sojourn/core";

const PAPERS = {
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

const USERS: typeof PAPERS = {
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
export function termsOf(unit?: TimeUnit): typeof PAPERS {
  return !unit ? PAPERS : unit === "day" ? { ...USERS, rate: "Orders a day" } : USERS;
}

export const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);
