// See docs/methods.md#far-tails.
import { tabulate } from "../numerics/arrays";
import { type Complex, complex } from "../numerics/complex";
import { placeOf, SAME_PLACE } from "../numerics/harmonic-series";
import type { Transform } from "../transform/transform";
import type { Work } from "../work/work";
import type { Band } from "./band";
import { filterWeights } from "./filter";

/**
 * The part of a tail's Fourier series around one harmonic of a lattice. It is kept apart for each
 * offset from the lattice, of which constant switch-overs can bring several.
 */
export class SideBand {
  /** In steps, from 0 to 1. */
  offsets: number[] = [];
  /** By node, in the order 0, 1, −1, 2, −2, …: each offset's coefficient, as re, im, re, im, …. */
  private readonly coefficients: Float64Array[] = [];

  constructor(
    private readonly band: Pick<Band, "reach" | "damping">,
    private readonly step: number,
    private readonly harmonic: number,
  ) {}

  /** Finds what `amplitudes` needs for this many terms on either side. */
  *extend(transform: Pick<Transform, "delayed">, terms: number): Work<void> {
    const { band, step, coefficients } = this;
    const have = coefficients.length;
    const centre = (2 * Math.PI * this.harmonic) / step;
    const omegas = tabulate(Math.max(0, 2 * terms - 1 - have), (k) =>
      complex(band.damping, centre + this.shiftOf(have + k)),
    );
    if (omegas.length === 0) return;
    const { delays, values } = yield* transform.delayed(omegas, 0);
    const places = delays.map((delay) => placeOf(delay / step));
    const firstAlike = places.map((x) => places.find((other) => Math.abs(x - other) < SAME_PLACE)!);
    this.offsets = [...new Set(firstAlike)];
    const offsetOf = firstAlike.map((x) => this.offsets.indexOf(x));
    omegas.forEach(([re, im], k) => {
      // The tail's transform there is −Σ e^(−ωd)·G_d/ω, less the harmonic's own turn over each offset.
      const sums = new Float64Array(2 * this.offsets.length);
      delays.forEach((delay, d) => {
        const size = -Math.exp(-re * delay) / Math.hypot(re, im);
        const angle = centre * step * firstAlike[d] - im * delay - Math.atan2(im, re);
        const [x, y] = values[k].subarray(2 * d);
        sums[2 * offsetOf[d]] += size * (x * Math.cos(angle) - y * Math.sin(angle));
        sums[2 * offsetOf[d] + 1] += size * (x * Math.sin(angle) + y * Math.cos(angle));
      });
      coefficients[have + k] = sums;
    });
  }

  /** For each offset, the c for which this harmonic k adds Re(c·e^(2πikx)) to the tail, at x steps past that offset. */
  amplitudes(time: number, terms: number): Complex[] {
    const weights = filterWeights(terms);
    const gain = Math.exp(this.band.damping * time) / this.band.reach;
    const found = this.offsets.map(() => ({ re: 0, im: 0 }));
    for (let node = 0; node < 2 * terms - 1; node++) {
      const angle = this.shiftOf(node) * time;
      const weight = gain * weights[Math.ceil(node / 2)];
      const cosine = weight * Math.cos(angle);
      const sine = weight * Math.sin(angle);
      const own = this.coefficients[node];
      found.forEach((c, k) => {
        c.re += own[2 * k] * cosine - own[2 * k + 1] * sine;
        c.im += own[2 * k] * sine + own[2 * k + 1] * cosine;
      });
    }
    return found;
  }

  /** A node's frequency, less the harmonic's. */
  private shiftOf(node: number): number {
    return ((node % 2 === 1 ? 1 : -1) * Math.ceil(node / 2) * Math.PI) / this.band.reach;
  }
}
