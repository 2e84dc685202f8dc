import type { CustomPolicy } from "./policy";

/** Goes straight to the route's next stop with a customer, or to a depot that it has something for. */
export const skipEmpty: CustomPolicy["route"] = ({ ahead, toDeliver }) =>
  ahead.find((queue) => queue.length > 0 || (toDeliver > 0 && queue.isDepot));
