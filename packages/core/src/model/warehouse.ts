import { checkNumber, checkOptions, checkPositive, checkWhole } from "../input/checks";
import { InputError, reject } from "../input/errors";
import { limits } from "../input/limits";
import { tabulate } from "../numerics/arrays";
import { quote } from "../text/wording";
import { sizeSchema, type SizeSpec } from "./batches/sizes";
import { defineModel } from "./builders";
import type { AnyDurationSpec } from "./durations";
import { explain } from "./explain";
import { type AnyModel, queueNames } from "./model";
import { validateDuration } from "./validate";

/**
 * A geometrically distributed batch size on 1, 2, 3, …, for the `size` of a spread batch.
 * @param mean - The mean number of customers, 1 or more. It is validated with the model.
 */
export function geometric(mean: number): SizeSpec {
  return { type: "geometric", mean };
}

export interface Aisles extends Omit<AnyModel, "queues" | "batches" | "priorities"> {
  /** The number of aisles. They are named Q1, Q2, …. */
  aisles: number;
  /** The number of lines in an order. */
  size: SizeSpec;
  /** The aisles' weights. Equal by default. */
  spread?: readonly number[] | Readonly<Record<string, number>>;
  /** The time to pick one line. */
  service: AnyDurationSpec;
  /** The time from one aisle to the next. Give this or `travel`. */
  switchover?: AnyDurationSpec;
}

/**
 * A warehouse of identical aisles, in which each line of an order falls in a random aisle.
 * @param options - The number of `aisles`, the order `size`, the `service` time per line,
 * `switchover` or `travel`, and `load` or `arrivalRate`. `spread` weights the aisles, equally by
 * default. Other keys of a model are passed on.
 * @throws InputError if an option is invalid, or the model is unstable.
 * @example equalAisles({ aisles: 20, size: geometric(3), service: 10, switchover: 20, load: 0.8 });
 */
export function equalAisles(options: Aisles): AnyModel {
  const own = ["aisles", "size", "spread", "service", "switchover"];
  const passed = [
    "load",
    "arrivalRate",
    "discipline",
    "limit",
    "chance",
    "serviceOrder",
    "routing",
    "whenEmpty",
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
  // Checked here, so that a mistake is reported once under its own name, not once per queue.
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
  /** The length of the loop. */
  length: number;
  /** Whether travel is only towards higher positions. By default it takes the shorter way. */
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
 * The `travel` matrix of a model whose queues lie along a line.
 * @param positions - Each queue's position.
 * @param options - `speed`, the distance per unit of time, is 1 by default.
 * @throws InputError unless the positions are finite numbers and the speed is positive.
 * @example travelOnLine([0, 4], { speed: 2 }); // [[0, 2], [2, 0]]
 */
export function travelOnLine(positions: readonly number[], options: LineOptions = {}): number[][] {
  checkOptions(options, ["speed"]);
  return travelTimes(positions, options, Math.abs);
}

/**
 * The `travel` matrix of a model whose queues lie on a loop.
 * @param positions - Each queue's position, from 0 to below the loop's length.
 * @param options - The loop's `length`; `speed`, 1 by default; and `oneWay`, false by default.
 * @throws InputError if a position is off the loop, or the length or speed is not positive.
 * @example travelOnLoop([0, 10], { length: 50, oneWay: true }); // [[0, 10], [40, 0]]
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
 * A `route` that goes up the queues and back down, stopping once at each end.
 * @param queues - The queues' names, their number, or a model.
 * @throws InputError if `queues` is none of those, or is empty.
 * @example elevatorRoute(4); // ["Q1", "Q2", "Q3", "Q4", "Q3", "Q2"]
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
