// One queue under a roster, and its orders.
import { readOrderLog } from "sojourn/core";
import { MODEL } from "./shift-queue.mjs";

export const shift = (days, start, end, pickers = 1, breaks) => ({
  days,
  start,
  end,
  pickers,
  breaks,
});
export const desk = (service) => ({ ...MODEL, queues: [{ name: "A", service, switchover: 0 }] });
export const logOf = (rows, options = {}, more = "") =>
  readOrderLog(
    [`Placed,Aisle${more}`, ...rows.map((row) => row.replace(/,|$/, ",A$&"))].join("\n"),
    {
      queue: "Aisle",
      time: "Placed",
      hours: "08:00-16:00",
      ...options,
    },
  );
export const WEEKDAYS = [shift("Mon-Fri", "08:00", "16:00")];
export const column = (result, key) => result.orderTimes().map((order) => order[key]);
