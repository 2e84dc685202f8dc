import { InputError } from "../input/errors";
import type { RandomSource } from "../model/durations/duration";
import { type Compiled, isExact, type System } from "../model/system";
import { indices } from "../numerics/arrays";
import { secondsPerBatch } from "../simulation/effort";
import { judgeEnough } from "../studies/judge";
import type { Objective } from "../studies/objective";
import type { Sampling } from "../studies/sampling";
import { costOf, varianceSeconds } from "../transform/cost";
import { finish, type Work } from "../work/work";
import { asRoute, keyOf, type Plan, planOf } from "./plan";
import { type Freedom, PlanSpace } from "./plan-space";
import { improves, repeat, type Searched } from "./search";

/** This many exact candidates are always enumerated. It covers every order and discipline of five queues. */
const ALWAYS_ENUMERATED = 1000;

/** Evaluations that take about ten seconds. A function is taken to cost what a variance does. */
function affordable(
  system: System,
  { extraStops }: Freedom,
  { measure, of }: Objective,
  { batches }: Sampling,
): number {
  if (!isExact(system)) return Math.round(Math.max(40, 10 / (batches! * secondsPerBatch(system))));
  const stops = system.stops.length + extraStops / 2;
  const mean = 3000 + 10 * system.size * stops + 5 * system.batches.law.entries;
  const subject = { kind: of };
  const seconds =
    measure === "mean"
      ? 0
      : typeof measure === "object"
        ? 0.01 + 32 * costOf(system, subject).value
        : varianceSeconds(system, subject);
  return Math.round(Math.min(30_000, Math.max(40, 10 / (5e-8 * mean + seconds))));
}

/** The best plan: by enumeration where that is cheap, else by iterated local search. */
export function* searchPlans(
  compiled: Compiled,
  free: Freedom,
  objective: Objective,
  sampling: Sampling,
  random: RandomSource,
  budget?: number,
): Work<Searched<Plan>> {
  const { system } = compiled;
  const start = planOf(compiled);
  const modelOf = asRoute(compiled, free);
  const space = new PlanSpace(system, start, free, random);
  const known = new Map<string, number>();
  let best = { plan: start, value: Infinity };
  // A stop that changes nothing is better left out.
  const better = (plan: Plan, value: number, rival: typeof best): boolean =>
    plan.visits.length < rival.plan.visits.length
      ? !improves(rival.value, value)
      : improves(value, rival.value);
  const loses = (value: number, error: number): boolean => value - error > best.value;
  const evaluate = (plan: Plan): typeof best => {
    const key = keyOf(plan);
    if (!known.has(key)) {
      const found = finish(judgeEnough(compiled, modelOf(plan), objective, sampling, loses));
      known.set(key, found instanceof InputError ? Infinity : found.value);
    }
    const value = known.get(key)!;
    if (better(plan, value, best)) best = { plan, value };
    return { plan, value };
  };
  evaluate(start);

  const allowed = budget ?? affordable(system, free, objective, sampling);
  if (space.count() <= (budget ?? Math.max(allowed, isExact(system) ? ALWAYS_ENUMERATED : 0))) {
    const all = [...space.all()];
    yield* repeat("Trying every arrangement", all.length, (k) => evaluate(all[k]));
    return { best: best.plan, method: "enumeration", evaluations: known.size };
  }

  const seeds = [start, ...space.pure()].map(evaluate).sort((a, b) => a.value - b.value);
  let [current, failures] = [seeds.shift()!, 0];
  yield* repeat("Searching arrangements", allowed, () => {
    const next = evaluate(space.neighbour(current.plan));
    if (better(next.plan, next.value, current)) [current, failures] = [next, 0];
    else if (++failures > 4 * space.neighbours) {
      // A local optimum: go on from another pure discipline, or from the best so far, shaken.
      current =
        seeds.shift() ??
        evaluate(indices(4).reduce((shaken) => space.neighbour(shaken), best.plan));
      failures = 0;
    }
  });
  return { best: best.plan, method: "local-search", evaluations: known.size };
}
