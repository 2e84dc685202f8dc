import type { ServiceOrder } from "../model";
import type { CustomPolicy } from "./policy";

/** Each order of service but the default, which takes the first. */
export const SERVICE_ORDER_RULES: Partial<Record<ServiceOrder, CustomPolicy["next"]>> = {
  "last-come": (waiting) => waiting[waiting.length - 1],
  random: (waiting, { random }) => waiting[Math.floor(random() * waiting.length)],
  "shortest-first": (waiting) =>
    waiting.reduce((best, one) => (one.serviceTime < best.serviceTime ? one : best)),
};
