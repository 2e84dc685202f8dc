// The many-server queue under shifts, as both Sojourn and Ciw can take it. Times are in minutes.
import { randomLcg } from "d3-random";

/** Ciw's schedule for a day: the servers until each end. */
export const SCHEDULE = {
  servers: [0, 2, 0, 3, 1, 0],
  ends: [480, 720, 750, 960, 1200, 1440],
};

export const ROSTER = [
  { days: "Mon-Sun", start: "08:00", end: "12:00", pickers: 2 },
  { days: "Mon-Sun", start: "12:30", end: "16:00", pickers: 3 },
  { days: "Mon-Sun", start: "16:00", end: "20:00", pickers: 1 },
];

export const MODEL = {
  timeUnit: "minute",
  load: 0.5,
  cart: 1,
  queues: [{ service: 3, switchover: 0 }],
  batches: [{ probability: 1, counts: [1] }],
};

/** Orders at all hours. Each of their customers takes 3 minutes. */
export function ordersOf(count) {
  const random = randomLcg(22);
  let time = 0;
  return Array.from({ length: count }, () => ({
    time: (time -= 12 * Math.log(1 - random())),
    counts: [1 + Math.floor(5 * random())],
  }));
}

export const forCiw = (orders) => ({
  arrivals: orders.map(({ time }) => time),
  services: orders.map(({ counts }) => 3 * counts[0]),
  ...SCHEDULE,
});
