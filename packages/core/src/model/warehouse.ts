import { checkNumber, checkOptions, checkPositive, checkWhole } from "../input/checks";
import { InputError, reject } from "../input/errors";
import { limits } from "../input/limits";
import { tabulate } from "../numerics/arrays";
import { quote } from "../text/wording";
import { sizeSchema, type SizeSpec } from "./batches/sizes";
import { defineModel } from "./builders";
import type { DurationSpec } from "./durations";
import { explain } from "./explain";
import { type AnyModel, queueNames } from "./model";
import { validateDuration } from "./validate";

// Short ways to write a warehouse: its aisles, its distances and its route.

/** A geometric size with this mean: after each customer, another follows with one fixed chance. */
export function geometric(mean: number): SizeSpec {
  return { type: "geometric", mean };
}

export interface Aisles extends Omit<AnyModel, "queues" | "batches"> {
  /** How many. They are named Q1, Q2, …. */
  aisles: number;
  /** The lines in an order. */
  size: SizeSpec;
  /** The aisles' weights. Equal by default. */
  spread?: readonly number[] | Readonly<Record<string, number>>;
  /** The time to pick one line. */
  service: DurationSpec;
  /** The time from one aisle to the next. Give this or `travel`. */
  switchover?: DurationSpec;
}

/**
 * Equal aisles, with orders of random size spread over them. Other keys go to the model as they are.
 *
 * @example
 * equalAisles({ aisles: 20, size: geometric(3), service: exponential(10), switchover: 20, load: 0.8 });
 */
export function equalAisles(options: Aisles): AnyModel {
  const own = ["aisles", "size", "spread", "service", "switchover"];
  const passed = [
    "load",
    "arrivalRate",
    "discipline",
    "limit",
    "route",
    "travel",
    "name",
    "timeUnit",
  ];
  checkOptions(options, [
    ...own,
    ...passed,
    "arrivals",
    "servers",
    "dispatch",
    "cart",
    "version",
    "$schema",
  ]);
  const { aisles, size, spread, service, switchover, ...rest } = options;
  checkWhole("aisles", aisles, 1, limits.queues);
  // Checked here, so that a mistake is named once, and as it was typed.
  validateDuration("service", service);
  if (switchover !== undefined || !(rest.travel ?? rest.route)) {
    validateDuration("switchover", switchover);
  }
  const problems = explain(sizeSchema, size, ["size"]);
  if (problems.length > 0) throw new InputError(problems);
  return defineModel({
    ...rest,
    queues: tabulate(aisles, () => ({ service, ...(switchover !== undefined && { switchover }) })),
    batches: [{ probability: 1, size, ...(spread !== undefined && { spread }) }],
  });
}

export interface LineOptions {
  /** Distance per unit of time. 1 by default. */
  speed?: number;
}

export interface LoopOptions extends LineOptions {
  /** The distance once round. */
  length: number;
  /** Whether the server can only go the way in which positions rise. By default it takes the shorter way. */
  oneWay?: boolean;
}

function travelTimes(
  positions: readonly number[],
  { speed = 1 }: LineOptions,
  distance: (ahead: number) => number,
): number[][] {
  if (!Array.isArray(positions) || positions.length === 0) {
    reject("positions", `is ${quote(positions)}. Give a list with each queue's position.`);
  }
  checkWhole("positions.length", positions.length, 1, limits.queues);
  positions.forEach((position, i) => checkNumber(`positions[${i}]`, position));
  checkPositive("speed", speed);
  return positions.map((from) => positions.map((to) => distance(to - from) / speed));
}

/**
 * A model's `travel`, for queues at these positions along a line.
 *
 * @example
 * travelOnLine([0, 4, 8, 12], { speed: 0.8 });
 */
export function travelOnLine(positions: readonly number[], options: LineOptions = {}): number[][] {
  checkOptions(options, ["speed"]);
  return travelTimes(positions, options, Math.abs);
}

/**
 * A model's `travel`, for queues at these positions round a loop.
 *
 * @example
 * travelOnLoop([0, 10, 25, 30], { length: 50, oneWay: true });
 */
export function travelOnLoop(positions: readonly number[], options: LoopOptions): number[][] {
  checkOptions(options, ["length", "speed", "oneWay"]);
  const { oneWay = false } = options;
  const length = checkPositive("length", options.length);
  if (typeof oneWay !== "boolean") reject("oneWay", `is ${quote(oneWay)}. Use true or false.`);
  const travel = travelTimes(positions, options, (ahead) => {
    const forwards = ahead < 0 ? ahead + length : ahead;
    return oneWay ? forwards : Math.min(forwards, length - forwards);
  });
  const wanted = `a position from 0 to below the loop's length, ${length}`;
  positions.forEach((x, i) =>
    checkNumber(`positions[${i}]`, x, wanted, () => x >= 0 && x < length),
  );
  return travel;
}

/**
 * A model's `route` that goes up the queues and back down, stopping at each end once. Give the
 * queues' names, their number, or a model.
 *
 * @example
 * elevatorRoute(4); // ["Q1", "Q2", "Q3", "Q4", "Q3", "Q2"]
 */
export function elevatorRoute(
  queues: number | readonly string[] | Pick<AnyModel, "queues">,
): string[] {
  const names: unknown =
    typeof queues === "number"
      ? tabulate(checkWhole("queues", queues, 1, limits.queues), (i) => `Q${i + 1}`)
      : Array.isArray((queues as AnyModel)?.queues)
        ? queueNames(queues as AnyModel)
        : queues;
  if (
    !Array.isArray(names) ||
    names.length === 0 ||
    names.some((name) => typeof name !== "string")
  ) {
    reject("queues", `is ${quote(queues)}. Give the queues' names, their number, or a model.`);
  }
  return [...names, ...names.slice(1, -1).reverse()];
}
