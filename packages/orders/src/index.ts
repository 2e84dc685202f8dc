// The entry point `sojourn/core`: the core, and order files. These exports are the stable API.
export * from "@sojourn/core";
export { fitOrders, readOrderLog, readRoster, readShifts } from "./internal";

export type { OrderFiles } from "./orders/history";
export type {
  AnyFitOptions,
  AnyOrderOptions,
  FitOptions,
  OrderOptions,
  PositionFitOptions,
} from "./orders/options";
export type { Where } from "./orders/row-filter";
export type { DecimalMark } from "./orders/quantity";
export type { TableOptions } from "./tables/read-table";
export type { AnyDateOrder, DateOrder } from "./times/date-order";
export type { TimeScale } from "./times/numbers";
export type { RosterFileOptions } from "./rosters/read-roster";
