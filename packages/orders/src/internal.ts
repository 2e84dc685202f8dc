// All that the other packages use of this one. It may change in any release.
export { fitOrders } from "./orders/fit";
export { readOrderLog } from "./orders/log";
export { checkOrderOptions } from "./orders/options";
export { columnsOf, readOrders } from "./orders/read";
export { TABLE_NAME } from "./tables/read-table";
export { readRoster, readShifts } from "./rosters/read-roster";
