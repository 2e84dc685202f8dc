import { batchTable, rowsOf, type SparseCounts } from "../model/batch-table";
import type { RandomSource } from "../model/durations/duration";
import { withDiscipline } from "../model/edit";
import type { ExactDiscipline, Model } from "../model/model";
import { assemble, type Compiled, type System } from "../model/system";
import { indices, tabulate } from "../numerics/arrays";
import { addCount } from "../orders/patterns";
import { type Measure } from "../input/measure";
import { measureModel } from "../studies/measuring";
import { costOf } from "../transform/subject";
import { finish, type Work } from "../work/work";
import { countOrderings, improves, orderings, pick, repeat, type Searched } from "./search";

/** A visiting order and a discipline for each queue, both in terms of the original queues. */
export interface Arrangement {
  order: readonly number[];
  disciplines: readonly ExactDiscipline[];
}

export interface Freedom {
  discipline: boolean;
  order: boolean;
}

/** This many candidates are always enumerated. It covers everything for five queues. */
const ALWAYS_ENUMERATED = 1000;

const isGlobal = ({ disciplines }: Arrangement): boolean => disciplines[0] === "globally-gated";
const everywhere = (size: number, discipline: ExactDiscipline): ExactDiscipline[] =>
  tabulate(size, () => discipline);

/** Evaluations that take about ten seconds. */
function affordable(system: System, measure: Measure): number {
  const mean = 3000 + 10 * system.size ** 2 + 5 * system.batches.queue.length;
  const transform =
    costOf(system, { kind: "sojourn" }) *
    (measure === "mean" ? 0 : measure === "variance" ? 20 : 500);
  return Math.round(Math.min(30_000, Math.max(40, 2e8 / (mean + transform))));
}

function arranged(
  system: System,
  rows: readonly SparseCounts[],
  { order, disciplines }: Arrangement,
): System {
  const place = tabulate(system.size, () => 0);
  order.forEach((queue, k) => (place[queue] = k));
  const moved = rows.map((row) => {
    const counts: number[] = [];
    for (let at = 0; at < row.length; at += 2) addCount(counts, place[row[at]], row[at + 1]);
    return counts;
  });
  const inOrder = <T>(values: readonly T[]): T[] => order.map((queue) => values[queue]);
  return assemble({
    ...system,
    names: inOrder(system.names),
    disciplines: inOrder(disciplines),
    service: inOrder(system.service),
    switchover: inOrder(system.switchover),
    batches: batchTable(system.size, moved, system.batches.probability),
  });
}

/** `model` rearranged. A queue keeps its name, and takes the switch-over after it along. */
export function applyArrangement(
  model: Model,
  names: readonly string[],
  { order, disciplines }: Arrangement,
): Model {
  const uniform = disciplines.every((discipline) => discipline === disciplines[0]);
  const base = withDiscipline(model, uniform ? disciplines[0] : "exhaustive");
  return {
    ...base,
    queues: order.map((i) => ({
      name: names[i],
      ...base.queues[i],
      ...(!uniform && disciplines[i] === "locally-gated"
        ? { discipline: "locally-gated" as const }
        : {}),
    })),
    batches: model.batches.map(({ probability, counts }) => ({
      probability,
      counts: Array.isArray(counts) ? order.map((i) => counts[i]) : counts,
    })),
  };
}

/** A ring has no first queue, unless a global gate makes one. */
function* everyArrangement(start: Arrangement, free: Freedom): Generator<Arrangement> {
  const size = start.order.length;
  const mixes = (): ExactDiscipline[][] =>
    indices(2 ** size).map((bits) =>
      tabulate(size, (i) => ((bits >> i) & 1 ? "locally-gated" : "exhaustive")),
    );
  for (const disciplines of free.discipline
    ? [...mixes(), everywhere(size, "globally-gated")]
    : [start.disciplines]) {
    const fixed = !free.order ? size : disciplines[0] === "globally-gated" ? 0 : 1;
    for (const rest of orderings(start.order.slice(fixed))) {
      yield { disciplines, order: [...start.order.slice(0, fixed), ...rest] };
    }
  }
}

function countArrangements(start: Arrangement, free: Freedom): number {
  const [ring, line] = free.order
    ? [countOrderings(start.order.slice(1)), countOrderings(start.order)]
    : [1, 1];
  return free.discipline ? 2 ** start.order.length * ring + line : isGlobal(start) ? line : ring;
}

/** One small change: a queue's discipline flipped, a queue moved, two swapped, or a stretch reversed. */
function neighbour(from: Arrangement, free: Freedom, random: RandomSource): Arrangement {
  const [a, b] = [pick(from.order, random), pick(from.order, random)];
  if (free.discipline && !isGlobal(from) && (!free.order || random() < 0.25)) {
    const flipped = from.disciplines[a] === "exhaustive" ? "locally-gated" : "exhaustive";
    return {
      ...from,
      disciplines: from.disciplines.map((discipline, i) => (i === a ? flipped : discipline)),
    };
  }
  if (!free.order) return from;
  const [order, kind] = [[...from.order], random()];
  if (kind < 0.5) order.splice(b, 0, ...order.splice(a, 1));
  else if (kind < 0.8) [order[a], order[b]] = [order[b], order[a]];
  else {
    order.splice(Math.min(a, b), 0, ...order.splice(Math.min(a, b), Math.abs(a - b) + 1).reverse());
  }
  return { ...from, order };
}

/** The best arrangement: by enumeration where that is cheap, else by iterated local search. */
export function* searchArrangements(
  compiled: Compiled,
  free: Freedom,
  measure: Measure,
  random: RandomSource,
  budget?: number,
): Work<Searched<Arrangement>> {
  const { system } = compiled;
  const rows = rowsOf(system.batches);
  const known = new Map<string, number>();
  const start: Arrangement = {
    order: indices(system.size),
    disciplines: system.disciplines as ExactDiscipline[],
  };
  let best = { arrangement: start, value: Infinity };
  const evaluate = (arrangement: Arrangement): number => {
    const key = `${arrangement.order} ${arrangement.disciplines.map(([letter]) => letter).join("")}`;
    const value =
      known.get(key) ??
      finish(measureModel({ ...compiled, system: arranged(system, rows, arrangement) }, measure))
        .value;
    known.set(key, value);
    if (improves(value, best.value)) best = { arrangement, value };
    return value;
  };
  evaluate(start);

  const allowed = budget ?? affordable(system, measure);
  if (countArrangements(start, free) <= (budget ?? Math.max(allowed, ALWAYS_ENUMERATED))) {
    const all = [...everyArrangement(start, free)];
    yield* repeat("Trying every arrangement", all.length, (k) => evaluate(all[k]));
    return { best: best.arrangement, method: "enumeration", evaluations: known.size };
  }

  const pure = (["exhaustive", "locally-gated", "globally-gated"] as const).map((discipline) => ({
    ...start,
    disciplines: everywhere(system.size, discipline),
  }));
  const seeds = [start, ...(free.discipline ? pure : [])].sort((a, b) => evaluate(a) - evaluate(b));
  let [current, failures] = [seeds.shift()!, 0];
  yield* repeat("Searching arrangements", allowed, () => {
    const next = neighbour(current, free, random);
    if (improves(evaluate(next), evaluate(current))) [current, failures] = [next, 0];
    else if (++failures > 4 * system.size ** (free.order ? 2 : 1)) {
      // A local optimum: go on from another pure discipline, or from the best so far, shaken.
      current =
        seeds.shift() ??
        indices(4).reduce((shaken) => neighbour(shaken, free, random), best.arrangement);
      failures = 0;
    }
  });
  return { best: best.arrangement, method: "local-search", evaluations: known.size };
}
