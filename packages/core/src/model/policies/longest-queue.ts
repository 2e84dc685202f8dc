import type { CustomPolicy } from "./policy";

/** Goes to the queue with the most customers: of equals, the first that the route comes to. */
export const longestQueue: CustomPolicy["route"] = ({ ahead }) => {
  const longest = ahead.reduce((best, queue) => (queue.length > best.length ? queue : best));
  return longest.length > 0 ? longest : undefined;
};
