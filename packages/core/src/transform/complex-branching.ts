import { ComputationError } from "../input/errors";
import type { System } from "../model/system";
import { tabulate } from "../numerics/arrays";
import { complex } from "../numerics/complex";
import { type Branching, type Layout, layOutBatches } from "./branching";
import type { Value } from "./ring";

const MOST_NEWTON_STEPS = 500;

/** A complex complement 1 − z. */
class Slot {
  re = NaN;
  im = NaN;

  set(re: number, im: number): void {
    this.re = re;
    this.im = im;
  }

  /** Multiplies z by 1 − (re + i·im). */
  join(re: number, im: number): void {
    const rest = 1 - this.re;
    this.set(this.re + rest * re + this.im * im, this.im + rest * im - this.im * re);
  }

  /** Becomes 1 − (1 − u)^exponent. */
  raise(u: Value, exponent: number): void {
    if (exponent === 0) return this.set(0, 0);
    this.set(u[0], u[1]);
    for (let bit = 30 - Math.clz32(exponent); bit >= 0; bit--) {
      this.join(this.re, this.im);
      if ((exponent >> bit) & 1) this.join(u[0], u[1]);
    }
  }
}

/** Branching at a complex point, with the arithmetic written out: several times as fast. */
export class ComplexBranching implements Branching {
  readonly u: Value[];
  readonly psi = complex(0, 0);
  private readonly layout: Layout<Slot>;
  private readonly product = new Slot();
  private readonly served = new Float64Array(4);

  constructor(private readonly system: System) {
    this.layout = layOutBatches(system, () => new Slot());
    this.u = tabulate(system.size, () => complex(0, 0));
  }

  begin(u: readonly Value[], top: number): void {
    const { product, layout } = this;
    let psiRe = 0;
    let psiIm = 0;
    for (let i = 0; i < u.length; i++) {
      this.u[i][0] = u[i][0];
      this.u[i][1] = u[i][1];
      for (const { count, power, rateAlone } of layout.groups[i]) {
        power.raise(u[i], count);
        psiRe += rateAlone * power.re;
        psiIm += rateAlone * power.im;
      }
    }
    for (const entries of layout.spanning) {
      const { after, rate } = entries[0];
      product.set(0, 0);
      after.set(0, 0);
      for (let e = 0; e < entries.length; e++) {
        const { queue, group, before } = entries[e];
        if (queue < top) before.set(product.re, product.im);
        else after.join(group.power.re, group.power.im);
        product.join(group.power.re, group.power.im);
      }
      psiRe += rate * product.re;
      psiIm += rate * product.im;
    }
    this.psi[0] = psiRe;
    this.psi[1] = psiIm;
  }

  visit(i: number, clock: Value): void {
    const { psi, served, system } = this;
    const groups = this.layout.groups[i];
    const u = this.u[i];
    if (!system.e[i]) {
      system.service[i].complement(clock[0] + psi[0], clock[1] + psi[1], served);
      u[0] = served[0];
      u[1] = served[1];
    }
    for (const { rate, entries, power, weight } of groups) {
      let re = rate;
      let im = 0;
      for (let e = 0; e < entries.length; e++) {
        const { before, after, rate: own } = entries[e];
        const rest = 1 - before.re;
        re -= own * (before.re + rest * after.re + before.im * after.im);
        im -= own * (before.im + rest * after.im - before.im * after.re);
      }
      weight.set(re, im);
      psi[0] -= re * power.re - im * power.im;
      psi[1] -= re * power.im + im * power.re;
    }
    if (system.e[i]) this.busyPeriod(i, clock);
    for (const { count, entries, power, weight } of groups) {
      power.raise(u, count);
      for (let e = 0; e < entries.length; e++) entries[e].after.join(power.re, power.im);
      psi[0] += weight.re * power.re - weight.im * power.im;
      psi[1] += weight.re * power.im + weight.im * power.re;
    }
  }

  /** Newton's method for the fixed point h_i, with `psi` taken at z_i = 1. */
  private busyPeriod(i: number, clock: Value): void {
    const { psi, served, product: lower, system } = this;
    const u = this.u[i];
    const firstOrder = system.b[i] / (1 - system.rho[i]);
    u[0] = firstOrder * (clock[0] + psi[0]);
    u[1] = firstOrder * (clock[1] + psi[1]);
    if (u[0] * u[0] + u[1] * u[1] > 0.01) u[0] = u[1] = 0;
    for (let iteration = 0; iteration < MOST_NEWTON_STEPS; iteration++) {
      // The argument x of B̃_i, and its derivative in u.
      let xRe = clock[0] + psi[0];
      let xIm = clock[1] + psi[1];
      let pullRe = 0;
      let pullIm = 0;
      for (const { count, weight } of this.layout.groups[i]) {
        lower.raise(u, count - 1);
        pullRe += count * (weight.re * (1 - lower.re) + weight.im * lower.im);
        pullIm += count * (weight.im * (1 - lower.re) - weight.re * lower.im);
        lower.join(u[0], u[1]);
        xRe += weight.re * lower.re - weight.im * lower.im;
        xIm += weight.re * lower.im + weight.im * lower.re;
      }
      system.service[i].complement(xRe, xIm, served);
      const slopeRe = 1 - (served[2] * pullRe - served[3] * pullIm);
      const slopeIm = -(served[2] * pullIm + served[3] * pullRe);
      const inverse = 1 / (slopeRe * slopeRe + slopeIm * slopeIm);
      const stepRe = ((served[0] - u[0]) * slopeRe + (served[1] - u[1]) * slopeIm) * inverse;
      const stepIm = ((served[1] - u[1]) * slopeRe - (served[0] - u[0]) * slopeIm) * inverse;
      u[0] += stepRe;
      u[1] += stepIm;
      const norm = u[0] * u[0] + u[1] * u[1];
      // The error left is about the square of the step.
      if (stepRe * stepRe + stepIm * stepIm <= 1e-15 * norm) return;
      // Newton's step may leave the unit disc. The plain step never does, and contracts.
      if (norm > 2 * u[0]) {
        u[0] = served[0];
        u[1] = served[1];
      }
    }
    throw new ComputationError(`The busy period of ${system.names[i]} did not converge.`);
  }
}
