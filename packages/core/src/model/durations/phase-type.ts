import * as z from "zod";
import { enforce, limits } from "../../input/limits";
import type { Complement } from "../../numerics/arithmetic";
import { indices, sum, tabulate } from "../../numerics/arrays";
import { eliminate } from "../../numerics/elimination";
import { type Field, REALS } from "../../numerics/field";
import { ShiftedMatrix } from "../../numerics/shifted-matrix";
import { counted, quote, rounded } from "../../text/wording";
import { chooser } from "../choice";
import { checkTotal } from "../probabilities";
import { type Duration, type Family, type Objections, SMOOTH } from "./duration";
import { seriesNearZero } from "./near-zero";

/**
 * The time until a Markov chain ends. It starts in phase i with probability `initial[i]`, and moves
 * to phase j at `rates[i][j]`. `rates[i][i]` is minus the total rate of leaving i, the end included.
 */
export interface PhaseTypeSpec {
  type: "phase-type";
  initial: readonly number[];
  rates: readonly (readonly number[])[];
}

/** A row's sum within this share of its diagonal is 0 but for rounding. */
const ROUNDING = 1e-12;

const exitOf = (row: readonly number[], i: number): number =>
  Math.abs(sum(row)) <= -ROUNDING * row[i] ? 0 : -sum(row);

/** The phases in `first`, and all that `leads` to from them. */
function closure(
  first: readonly boolean[],
  leads: (from: number, to: number) => boolean,
): number[] {
  const found = new Set(indices(first.length).filter((i) => first[i]));
  for (const from of found) first.forEach((_, to) => leads(from, to) && found.add(to));
  return [...found].sort((a, b) => a - b);
}

function check({ initial, rates }: PhaseTypeSpec, objections: Objections): void {
  const { reject } = objections;
  const phases = initial.length;
  checkTotal("initial", initial, objections);
  if (rates.length !== phases || rates.some((row) => row.length !== phases)) {
    const remedy = `Give ${counted(phases, "row")} of ${counted(phases, "rate")}.`;
    return reject("rates", `is ${quote(rates)}, but initial has length ${phases}. ${remedy}`);
  }
  for (const [i, row] of rates.entries()) {
    const j = row.findIndex((rate, j) => (j === i ? rate > -1 / limits.time : rate < 0));
    if (j >= 0) {
      const wanted = j === i ? "minus the total rate of leaving that phase" : "0 or more";
      return reject(`rates[${i}][${j}]`, `is ${row[j]}. Use ${wanted}.`);
    }
    if (exitOf(row, i) < 0) {
      const remedy = `Use ${rounded(row[i] - sum(row), 12)} or less on the diagonal.`;
      return reject(`rates[${i}]`, `is ${quote(row)}, which sums to more than 0. ${remedy}`);
    }
  }
  const exits = rates.map((row, i) => exitOf(row, i) > 0);
  const ending = closure(exits, (to, from) => rates[from][to] > 0);
  const stuck = indices(phases).find((i) => !ending.includes(i));
  if (stuck === undefined) return;
  reject(
    `rates[${stuck}]`,
    `is ${quote(rates[stuck])}, and from that phase the time never ends. Make a row that it leads to sum to less than 0.`,
  );
}

/** E[D^k] = k!·α(−T)^−k·1. */
function momentsOf(spec: PhaseTypeSpec, field: Field): (order: number) => number {
  const initial = spec.initial.map((chance) => field.of(chance));
  const rows = spec.rates.map((row) => Float64Array.from(row, (rate) => field.of(-rate)));
  const solve = eliminate(field, rows);
  const byPhase: Float64Array[] = [new Float64Array(initial.length).fill(1)];
  return (order) => {
    for (let k = byPhase.length; k <= order; k++) {
      byPhase.push(solve(byPhase[k - 1].map((moment) => k * moment)));
    }
    const total = sum(initial.map((chance, i) => field.times(chance, byPhase[order][i])));
    return field.over(total, sum(initial));
  };
}

/** 1 − D̃(x) = x·α(xI − T)⁻¹·1. */
function complementOf(initial: readonly number[], matrix: ShiftedMatrix): Complement {
  const vector = new Float64Array(2 * initial.length);
  const average = (part: number): number =>
    initial.reduce((total, chance, i) => total + chance * vector[2 * i + part], 0);
  return (re, im, out) => {
    matrix.factor(re, im);
    for (let k = 0; k < vector.length; k++) vector[k] = 1 - (k % 2);
    const [first, second] = tabulate(2, () => {
      matrix.solve(vector);
      return { re: average(0), im: average(1) };
    });
    out[0] = re * first.re - im * first.im;
    out[1] = re * first.im + im * first.re;
    out[2] = first.re - (re * second.re - im * second.im);
    out[3] = first.im - (re * second.im + im * second.re);
  };
}

function create(spec: PhaseTypeSpec): Duration {
  // A phase that is never reached must not set the decay rate.
  const starts = spec.initial.map((chance) => chance > 0);
  const phases = closure(starts, (from, to) => spec.rates[from][to] > 0);
  const initial = phases.map((i) => spec.initial[i] / sum(spec.initial));
  const rates = phases.map((i) => phases.map((j) => spec.rates[i][j]));
  const moment = momentsOf({ ...spec, initial, rates }, REALS);
  const matrix = new ShiftedMatrix(rates);
  return {
    ...SMOOTH,
    mean: moment(1),
    moment,
    decayRate: matrix.decayRate(),
    complement: seriesNearZero(moment, complementOf(initial, matrix)),
    sampler(source) {
      const rows = rates.map((row, i) => Float64Array.from(row, (rate) => rate / row[i]));
      const jumps = eliminate(REALS, rows)(new Float64Array(rates.length).fill(1));
      enforce(
        "phaseJumps",
        "The mean number of jumps in a phase-type time",
        Math.round(sum(initial.map((chance, i) => chance * jumps[i]))),
        "Merge the phases between which it jumps so fast, or use solve.",
      );
      const first = chooser(initial, source);
      // A move to the phase itself stands for the end.
      const moves = rates.map((row, i) =>
        chooser(
          row.map((rate, j) => (j === i ? exitOf(row, i) : rate)),
          source,
        ),
      );
      return () => {
        for (let total = 0, phase = first(); ;) {
          total += Math.log(1 - source()) / rates[phase][phase];
          const next = moves[phase]();
          if (next === phase) return total;
          phase = next;
        }
      };
    },
  };
}

const byPhase = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> =>
  z.array(item).min(1).max(limits.phases);

export const phaseType: Family<PhaseTypeSpec> = {
  schema: z.strictObject({
    type: z.literal("phase-type"),
    initial: byPhase(z.number().min(0).max(1)),
    rates: byPhase(byPhase(z.number().min(-limits.time).max(limits.time))),
  }),
  check,
  create,
  moments(spec, field) {
    const moment = momentsOf(spec, field);
    return [moment(1), moment(2)];
  },
};
