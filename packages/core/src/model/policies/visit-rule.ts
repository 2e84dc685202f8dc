import type { Duration } from "../durations/duration";
import type { Slot } from "../route";
import type { CustomPolicy } from "./policy";

/** The mean number that one visit serves at a queue that never runs empty: bounds, and an estimate. */
export interface PerVisit {
  fewest: number;
  usual: number;
  most: number;
}

/** What that number may depend on. */
export interface Setting {
  service: Duration;
  /** The slot's own load. */
  load: number;
  poisson: boolean;
  /** Whether the stop has no other slot. */
  alone: boolean;
  /** Whether the order of service ignores the service times. */
  blind: boolean;
}

/** A discipline that may leave before it has served everyone in time for the visit. */
export interface VisitRule {
  /** The model's key that it reads, what that means, and which values it takes. */
  parameter?: {
    key: "limit" | "chance";
    meaning: string;
    wanted: string;
    accepts(value: number): boolean;
  };
  /** Whether it serves only those who were waiting as the visit began. */
  gated?: boolean;
  /** The policy of one server in one slot. Its view counts that slot's customers alone. */
  create(slot: Slot): Pick<CustomPolicy, "begin" | "leave">;
  perVisit(slot: Slot, setting: Setting): PerVisit;
}

export const exactly = (count: number): PerVisit => ({ fewest: count, usual: count, most: count });
