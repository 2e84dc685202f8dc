import { checkChoice, checkNumber, checkOptions } from "../input/checks";
import { reject } from "../input/errors";
import { sum } from "../numerics/arrays";
import { quote } from "../text/wording";
import type { Batch } from "./batches/listed";
import type { AnyDurationSpec, DurationSpec } from "./durations";
import type { AnyModel, Discipline, Model, Queue, ModelInput } from "./model";
import { compile } from "./system";

/**
 * An exponentially distributed service or switch-over time.
 * @param mean - Its mean, 0 or more. It is validated with the model that uses it.
 */
export function exponential(mean: number): DurationSpec {
  return { type: "exponential", mean };
}

/**
 * Validates a model now, rather than when it is first solved, and returns a copy.
 * @param model - The model.
 * @throws InputError if the model is invalid or unstable, naming the fields at fault.
 */
export function defineModel(model: Model): Model;
export function defineModel(model: ModelInput): AnyModel;
export function defineModel(model: Model): Model;
export function defineModel(model: ModelInput): AnyModel {
  return compile(model).model;
}

export interface Streams {
  /** Customers per unit of time at each queue. */
  rates: readonly number[];
  /** One time for all queues, or one for each. */
  service: AnyDurationSpec | readonly AnyDurationSpec[];
  switchover: AnyDurationSpec | readonly AnyDurationSpec[];
  /** "exhaustive" by default. */
  discipline?: Discipline;
  limit?: number;
}

/**
 * The classic polling model: customers arrive singly, in independent Poisson streams.
 * @param streams - The arrival `rates`, one per queue; `service` and `switchover`, each one time
 * or one per queue; and `discipline`, "exhaustive" by default.
 * @throws InputError if the lists differ in length, or the model is invalid or unstable.
 * @example independentStreams({ rates: [0.3, 0.2], service: exponential(1), switchover: 0.5 });
 */
export function independentStreams(streams: Streams): Model {
  checkOptions(streams, ["rates", "service", "switchover", "discipline", "limit"]);
  const { rates, service, switchover, ...rest } = streams;
  if (!Array.isArray(rates)) {
    reject("rates", `is ${quote(rates)}. Give a list, one rate per queue.`);
  }
  rates.forEach((rate, i) => checkNumber(`rates[${i}]`, rate, "0 or more", (x) => x >= 0));
  const arrivalRate = sum(rates);
  if (arrivalRate === 0) reject("rates", `is ${quote(rates)}. Make at least one rate positive.`);
  const timeAt = (field: string, times: Streams["service"], i: number): AnyDurationSpec => {
    if (!Array.isArray(times)) return times as AnyDurationSpec;
    if (times.length === rates.length) return times[i];
    return reject(
      field,
      `has length ${times.length}, but rates has ${rates.length}. Give one each.`,
    );
  };
  return defineModel({
    ...rest,
    arrivalRate,
    queues: rates.map((_, i) => ({
      service: timeAt("service", service, i),
      switchover: timeAt("switchover", switchover, i),
    })),
    batches: rates.map((rate, i) => ({
      probability: rate / arrivalRate,
      counts: { [`Q${i + 1}`]: 1 },
    })),
  }) as Model;
}

/**
 * The paper's section 5.1: two identical exhaustive queues, whose customers arrive in pairs.
 * @param pairs - The `load`, and the means of the exponential `service` and `switchover` times.
 * @throws InputError for an unknown key. The values are validated when the model is used.
 * @example pairsModel({ load: 0.8, service: 1, switchover: 0.5 });
 */
export function pairsModel(pairs: { load: number; service: number; switchover: number }): Model {
  checkOptions(pairs, ["load", "service", "switchover"]);
  const queue = (): Queue => ({
    service: exponential(pairs.service),
    switchover: exponential(pairs.switchover),
  });
  const batches = [{ probability: 1, counts: [1, 1] }];
  return { name: "Pairs", load: pairs.load, queues: [queue(), queue()], batches };
}

/**
 * A three-queue model from the paper's Table 1, with exhaustive service.
 * @param letter - "a", "b" or "c".
 * @param load - The load ρ, 0.8 by default.
 * @throws InputError for any other letter.
 */
export function paperModel(letter: "a" | "b" | "c", load = 0.8): Model {
  const queue = (b: number, b2: number, s: number, s2: number): Queue => ({
    service: { mean: b, secondMoment: b2 },
    switchover: { mean: s, secondMoment: s2 },
  });
  const batch = (probability: number, ...counts: number[]): Batch => ({ probability, counts });
  const table = {
    a: {
      queues: [1, 1, 1].map((b) => queue(b, 2, 0.1, 0.02)),
      batches: [batch(1 / 4, 1, 1, 0), batch(3 / 4, 3, 0, 1)],
    },
    b: {
      queues: [1, 1, 1].map((b) => queue(b, 2, 1, 2)),
      batches: [batch(1 / 3, 1, 0, 0), batch(1 / 3, 0, 1, 0), batch(1 / 3, 0, 0, 1)],
    },
    c: {
      queues: [0.1, 0.4, 0.9].map((b) => queue(b, 1, 1, 1)),
      batches: [batch(4 / 5, 1, 1, 0), batch(1 / 5, 1, 0, 3)],
    },
  };
  return {
    name: `Model ${letter}`,
    load,
    ...table[checkChoice("letter", letter, ["a", "b", "c"])],
  };
}
