// See docs/methods.md#heavy-traffic.
import type { Distribution } from "../distribution/distribution";
import { ExactDistribution } from "../distribution/exact";
import { reject } from "../input/errors";
import { isConstant, varianceOf } from "../model/durations/duration";
import { withLoad } from "../model/edit";
import { requireFiniteMean } from "../model/heavy-tails";
import type { ModelInput } from "../model/model";
import { type Schedule, scheduleOf } from "../model/schedule";
import { batchesFor, type CustomerTime, waitingAt } from "../model/subject";
import { compile, type Compiled, draftOf, revise, type System } from "../model/system";
import { indices, sum } from "../numerics/arrays";
import { asTime } from "../text/units";
import { quote } from "../text/wording";
import { Fluid } from "./fluid";
import { type Limit, limitOf, type RegimeRules } from "./limit";
import { type Gamma, ScaledLaw } from "./scaled-law";
import { hasSeparateStreams } from "./streams";
import { UniformMixture } from "./uniform-mixture";

const IN_TABLES: Pick<RegimeRules<Distribution>, "columns" | "cells"> = {
  columns: ["Mean", "Standard deviation"],
  cells: ({ name, mean, standardDeviation }, { timeUnit }) => [
    name,
    asTime(mean, timeUnit),
    asTime(standardDeviation, timeUnit),
  ],
};

/** Γ, and the law of F for any time. */
type Factors = [Gamma, (subject: CustomerTime) => UniformMixture];

/** For each visit that empties the whole system, the queues that it empties, down to the last with a load. */
function clearingVisits(schedule: Schedule, rho: readonly number[]): number[][] {
  const loaded = rho.filter((load) => load > 0).length;
  return indices(schedule.stops).flatMap((v) => {
    const queues = schedule
      .slotsIn(v)
      .filter((n) => schedule.isExhaustive(n))
      .map((n) => schedule.queueOf(n));
    while (rho[queues.at(-1)!] === 0) queues.pop();
    return queues.filter((i) => rho[i] > 0).length === loaded ? [queues] : [];
  });
}

/** With a visit that empties the system, the fluid holds no work. The least urgent queue is then like an M/G/1 queue. */
function withoutFluid(split: System, visits: number[][], variance: number): Factors {
  const last = visits[0].at(-1)!;
  const where = `the visit to ${quote(split.names[last])} empties the whole system`;
  if (visits.some((queues) => queues.at(-1) !== last)) {
    reject(
      "route",
      `has no heavy-traffic limit that is known: ${where}, and another does so in a different order. Give them the same order.`,
    );
  }
  const lawOf = (subject: CustomerTime): UniformMixture => {
    const chances =
      subject.kind === "wait"
        ? new Map(waitingAt(split, subject).map(({ queue, share }) => [queue, share]))
        : new Map(batchesFor(split, subject).chanceOfUse.entries());
    const outlasts = [...chances].some(
      ([i, chance]) => chance > 0 && visits.some((queues) => !queues.includes(i)),
    );
    if (outlasts || subject.kind === "delivery") {
      reject(
        subject.kind,
        `has no heavy-traffic limit here: ${where}, and a time that lasts until that visit ends grows like 1/(1 − ρ)². Gate that stop, or use solve.`,
      );
    }
    return new UniformMixture((add) => chances.get(last) && add(chances.get(last)!, 1, 1));
  };
  return [{ mean: (variance * split.load) / (2 * split.rho[last]), shape: 1 }, lawOf];
}

function heavyFactors(split: System): Factors {
  const { batches, b, service, work, s } = split;
  const schedule = scheduleOf(split);
  const rho = split.rho.map((own) => own / split.load);
  const works = batches.law.works(b, service.map(varianceOf));
  const variance = sum(works.map((one) => one.share * (one.work ** 2 + one.variance))) / work;
  const clearing = clearingVisits(schedule, rho);
  if (clearing.length > 0) return withoutFluid(split, clearing, variance);
  if (hasSeparateStreams(schedule, rho)) {
    reject(
      "route",
      "splits the cycles into separate streams that never feed one another, as a lead of whole cycles can. Each has a limit of its own, and their sum is not covered. Shorten a lead, or use solve at a load near 1.",
    );
  }
  const fluid = new Fluid({ ...split, load: 1, rho });
  const loads = rho.flatMap((share, queue) => (share > 0 ? [{ queue, share }] : []));
  const scale = variance / (2 * fluid.waitOf(loads).mean);
  return [{ mean: scale + sum(s), shape: 1 + sum(s) / scale }, (subject) => fluid.lawOf(subject)];
}

export function heavyTrafficOf(compiled: Compiled): Limit<Distribution> {
  return limitOf<Distribution>(compiled, {
    ...IN_TABLES,
    limit: "heavy-traffic",
    title: "In heavy traffic",
    note: "Each is the limit of (1 − ρ) times that time, as the load ρ rises to 1.",
    prepare(split) {
      requireFiniteMean(split, { kind: "sojourn" }, "heavy-traffic limit");
      const [gamma, lawOf] = heavyFactors(split);
      return (subject, name) =>
        new ExactDistribution(
          new ScaledLaw(gamma, lawOf(subject), subject, split),
          `${name} × (1 − ρ)`,
        );
    },
  });
}

export function longSwitchoversOf(compiled: Compiled): Limit<Distribution> {
  const { cycle, stops } = compiled.system;
  const constant = "Every switch-over is taken as constant, at its mean.";
  const assumptions = stops.every((stop) => isConstant(stop.switchover)) ? [] : [constant];
  return limitOf<Distribution>(compiled, {
    ...IN_TABLES,
    limit: "long-switchovers",
    title: "With long switch-overs",
    note: `Each is the limit of that time over s, as every switch-over is multiplied by a growing s. ${constant}`,
    prepare(split) {
      if (cycle === 0) {
        reject(
          "queues[].switchover",
          "is 0 throughout, so none can grow. Give some a time above 0.",
        );
      }
      const fluid = new Fluid(split);
      const gamma = { mean: cycle, shape: Infinity };
      return (subject, name) =>
        new ExactDistribution(
          new ScaledLaw(gamma, fluid.lawOf(subject), subject, split, assumptions),
          `${name} over the factor s`,
        );
    },
  });
}

/**
 * The limit of (1 − ρ) times each wait and batch time, as the load ρ rises to 1. Each is a gamma
 * times a time in a fluid cycle, so nothing is inverted, and only two moments of each time matter.
 *
 * @param model - One that `solve` takes. Its load is ignored.
 * @throws InputError if the model is invalid or has no exact answer, its means are infinite, or its cycles split into separate streams.
 * @example
 * const limit = heavyTraffic(paperModel("c"));
 * limit.sojourn.quantile(0.95) / (1 - 0.99); // about the 95th percentile at load 0.99
 */
export function heavyTraffic(model: ModelInput): Limit<Distribution> {
  const draft = draftOf(model);
  return heavyTrafficOf(revise(draft, withLoad(draft.model, 0.5)));
}

/**
 * The limit of each wait and batch time over s, as every switch-over is made constant and multiplied
 * by a growing s, at the model's load. Divide by the model's mean cycle for shares of a cycle.
 *
 * @param model - One that `solve` takes, with some switch-over time.
 * @throws InputError if the model is invalid or unstable, or has no exact answer.
 * @example
 * longSwitchovers(paperModel("c")).sojourn.mean; // g(ρ) of closedForm, as its switch-overs are constant
 */
export function longSwitchovers(model: ModelInput): Limit<Distribution> {
  return longSwitchoversOf(compile(model));
}
