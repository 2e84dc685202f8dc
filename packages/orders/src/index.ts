// The entry point `sojourn/core`: the core, and order files. These exports are the stable API.
export * from "@sojourn/core";
export { fitOrders, readOrderLog } from "./internal";

export type { AnyFitOptions, AnyOrderOptions, FitOptions, OrderOptions } from "./orders/options";
export type { DecimalMark } from "./orders/quantity";
export type { TableOptions } from "./tables/read-table";
export type { AnyDateOrder, DateOrder } from "./times/date-order";
export type { TimeScale } from "./times/numbers";
