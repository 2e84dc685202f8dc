/** Bins to each doubling of the value: no bin is wider than 0.1% of its values. */
const BITS = 10;
const BINS = 1 << BITS;
export const BIN_WIDTH = 1 / BINS;
/** Doublings kept below and above the scale. */
const BELOW = 40;
const ABOVE = 40;

const number = new Float64Array(1);
const words = new Uint32Array(number.buffer);
const HIGH = new Uint8Array(Uint16Array.of(1).buffer)[0];

/** A double's exponent and leading bits, read as one integer, rise with its value. */
function rankOf(value: number): number {
  number[0] = value;
  return words[HIGH] >>> (20 - BITS);
}

function valueOf(rank: number): number {
  words[HIGH] = rank << (20 - BITS);
  words[1 - HIGH] = 0;
  return number[0];
}

/** Counts of positive values in bins of equal relative width. Its size does not grow with the count. */
export interface Histogram {
  /** The rank of the first bin. */
  first: number;
  /** One page for each doubling that holds a value. */
  pages: (Uint32Array | undefined)[];
  /** Values below the first bin, which count as zero. */
  zeros: number;
  /** The exact sum of the values, and that of their squares. */
  sums: Float64Array;
}

export function emptyHistogram(scale: number): Histogram {
  return {
    first: ((rankOf(scale) >> BITS) - BELOW) << BITS,
    pages: new Array(BELOW + ABOVE).fill(undefined),
    zeros: 0,
    sums: new Float64Array(2),
  };
}

export function tally(histogram: Histogram, value: number): void {
  histogram.sums[0] += value;
  histogram.sums[1] += value * value;
  const bin = Math.min(rankOf(value) - histogram.first, (BELOW + ABOVE) * BINS - 1);
  if (bin < 0) histogram.zeros++;
  else (histogram.pages[bin >> BITS] ??= new Uint32Array(BINS))[bin & (BINS - 1)]++;
}

/** How many values are at most `value`, taking each bin's values as evenly spread. */
export function countUpTo({ first, pages, zeros }: Histogram, value: number): number {
  if (value < 0) return 0;
  const rank = rankOf(Math.min(Math.abs(value), Number.MAX_VALUE / 2));
  const bin = rank - first;
  let count = zeros;
  pages.forEach((page, p) => {
    for (let k = 0; page && k < BINS && p * BINS + k < bin; k++) count += page[k];
  });
  const own = bin < 0 ? 0 : (pages[bin >> BITS]?.[bin & (BINS - 1)] ?? 0);
  return own > 0
    ? count + (own * (value - valueOf(rank))) / (valueOf(rank + 1) - valueOf(rank))
    : count;
}

/** The value below which `count` of all the histograms' values lie. */
export function valueAtCount(histograms: readonly Histogram[], count: number): number {
  const { first } = histograms[0];
  let below = histograms.reduce((total, { zeros }) => total + zeros, 0);
  let highest = 0;
  if (below > 0 && count <= below) return 0;
  for (let p = 0; p < BELOW + ABOVE; p++) {
    const pages = histograms.flatMap((histogram) =>
      histogram.pages[p] ? [histogram.pages[p]!] : [],
    );
    for (let k = 0; pages.length > 0 && k < BINS; k++) {
      let own = 0;
      for (const page of pages) own += page[k];
      if (own === 0) continue;
      const low = valueOf(first + p * BINS + k);
      highest = valueOf(first + p * BINS + k + 1);
      if (below + own >= count) return low + ((highest - low) * (count - below)) / own;
      below += own;
    }
  }
  return highest;
}
