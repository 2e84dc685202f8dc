import type { CustomPolicy, QueueView } from "./policy";

const rankOf = ({ oldest }: QueueView): number => oldest?.batch.number ?? Infinity;

/** Goes to a queue at which the oldest unfinished batch has a customer: the first that the route comes to. */
export const oldestBatch: CustomPolicy["route"] = ({ ahead }) => {
  const first = ahead.reduce((best, queue) => (rankOf(queue) < rankOf(best) ? queue : best));
  return first.length > 0 ? first : undefined;
};
