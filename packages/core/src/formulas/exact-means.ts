// See docs/methods.md#closed-forms.
import { compileBatches } from "../model/batches";
import { type AnyDurationSpec, momentsIn } from "../model/durations";
import type { Moments } from "../model/durations/duration";
import type { MeanSystem, TwoMoments } from "../model/mean-system";
import { switchoversOf } from "../model/route";
import { scheduleOf } from "../model/schedule";
import { sharesOf } from "../model/shares";
import { stopsOf } from "../model/shorthand";
import type { CustomerTime } from "../model/subject";
import type { Compiled, System } from "../model/system";
import { meansFrom } from "../mva";
import { Equations } from "../mva/equations";
import { layOutUnknowns } from "../mva/layout";
import { Timeline } from "../mva/timeline";
import { sum } from "../numerics/arrays";
import { eliminate, identityMinus } from "../numerics/elimination";
import type { Field } from "../numerics/field";
import type { Evaluator } from "../numerics/reconstruction";

const timeWith = (moments: Moments): TwoMoments => ({ moment: (order) => moments[order - 1] });

/** The system at any load, with the numbers that were typed read into `field`. `split` is its `splitByClass`. */
export function systemIn(
  field: Field,
  { model, system }: Compiled,
  split: System,
): (load: number) => MeanSystem {
  const { names, indexOf, priorities } = system;
  const { size, ranks } = split;
  const timeOf = (spec?: AnyDurationSpec): TwoMoments => timeWith(momentsIn(field, spec!));
  const service = model.queues.flatMap((queue) => Array(ranks).fill(timeOf(queue.service)));
  const switchovers = switchoversOf(model, stopsOf(model, names), indexOf).map(timeOf);
  const stops = split.stops.map((stop, v) => ({ ...stop, switchover: switchovers[v] }));
  const ranked = priorities.length > 0 ? priorities : undefined;
  const batches = compileBatches(model.batches, indexOf, ranked, field);
  const b = service.map((time) => time.moment(1));
  const s = switchovers.map((time) => time.moment(1));
  const work = sum(b.map((mean, i) => field.times(mean, batches.meanCount[i])));
  const switchShare = s.map((mean) =>
    system.cycle > 0 ? field.over(mean, sum(s)) : field.over(1, s.length),
  );
  return (load) => {
    const arrivalRate = field.over(load, work);
    const lambda = batches.meanCount.map((count) => field.times(arrivalRate, count));
    const rho = lambda.map((rate, i) => field.times(rate, b[i]));
    const cycle = field.over(sum(s), 1 - load);
    return {
      field,
      size,
      ranks,
      service,
      stops,
      batches,
      b,
      s,
      switchShare,
      load,
      lambda,
      rho,
      cycle,
    };
  };
}

/** f(ρ) and g(ρ), in a mean b·f + s·g. The equations' matrix does not depend on s, so both share its factors. */
export function meanEvaluator(compiled: Compiled, split: System, subject: CustomerTime): Evaluator {
  const schedule = scheduleOf(split);
  const layout = layOutUnknowns(schedule);
  return (field) => {
    const systemAt = systemIn(field, compiled, split);
    return (load) => {
      const system = systemAt(load);
      const shares = sharesOf(system, schedule);
      // A cycle of 0 stands for switch-overs that have shrunk to nothing.
      const [whole, served] = [system, { ...system, s: system.s.map(() => 0), cycle: 0 }].map(
        (one) => new Equations(new Timeline(one, schedule, shares, layout)),
      );
      const matrix = identityMinus(layout.unknowns, (r, out) => whole.apply(r, out));
      const solve = eliminate(field, matrix);
      const [total, f] = [whole, served].map((equations) =>
        meansFrom(equations, solve(equations.constant())).of(subject),
      );
      return [f, total - f];
    };
  };
}
