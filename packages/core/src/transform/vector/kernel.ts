// See docs/methods.md#complex-arguments.
import bytes from "vector-kernel.wasm";
import type { Complement, Value } from "../../numerics/arithmetic";
import { once } from "../../numerics/arrays";

/** The complex numbers that the kernel works on at once, and the bytes that they take. */
export const LANES = 8;
export const VALUE = 16 * LANES;

const PAGE = 65_536;

/** What packages/core/assembly/index.ts exports. */
interface Exports extends Record<Scratch, { value: number }> {
  memory: WebAssembly.Memory;
  firstFreeByte(): number;
  start(
    route: number,
    interval: number,
    place: number,
    precision: number,
    queue: number,
    tilted: boolean,
  ): void;
  change(queue: number, u: number, exact: boolean): void;
  refresh(queue: number): void;
  stepBack(count: number): number;
  serveFirst(count: number): number;
  firstOrder(): void;
}

const SCRATCH = ["OMEGA", "EXPONENT", "FACTOR", "REMAINS", "GAP", "ANSWER"] as const;
type Scratch = (typeof SCRATCH)[number];

/** The WebAssembly instance of this thread, and its memory. It holds one system at a time. */
export class Kernel {
  readonly exports: Exports;
  /** The addresses of the values that it reads and writes. */
  readonly scratch: Record<Scratch, number>;
  /** The walk whose records are in memory. */
  owner?: symbol;
  /** By a Curve's address: the function to call outside the radius of its series. */
  readonly exact = new Map<number, Complement>();
  doubles!: Float64Array;
  words!: Int32Array;
  private answer!: Float64Array;
  private top = 0;

  constructor() {
    const exactly = (curve: number, re: number, im: number): void =>
      this.exact.get(curve)!(re, im, this.answer);
    const instance = new WebAssembly.Instance(new WebAssembly.Module(bytes), {
      curve: { exactly },
    });
    this.exports = instance.exports as unknown as Exports;
    const addresses = SCRATCH.map((name) => [name, this.exports[name].value]);
    this.scratch = Object.fromEntries(addresses);
  }

  reset(): void {
    this.owner = undefined;
    this.exact.clear();
    this.top = this.exports.firstFreeByte();
    this.refreshViews();
  }

  /** Allocates `length` zeroed bytes, and returns their address. */
  reserve(length: number, alignment = 8): number {
    const { memory } = this.exports;
    const at = Math.ceil(this.top / alignment) * alignment;
    this.top = at + length;
    if (this.top > this.words.byteLength) {
      memory.grow(Math.ceil((this.top - this.words.byteLength) / PAGE) + 16);
      this.refreshViews();
    }
    this.words.fill(0, at / 4, this.top / 4);
    return at;
  }

  /** Allocates `count` values, aligned to cache lines. */
  values(count: number): number {
    return this.reserve(count * VALUE, 64);
  }

  /** Stores some doubles and then some words, and gives their address. */
  record(doubles: ArrayLike<number>, words: ArrayLike<number> = []): number {
    const at = this.reserve(8 * doubles.length + 4 * words.length);
    this.doubles.set(doubles, at / 8);
    this.words.set(words, at / 4 + 2 * doubles.length);
    return at;
  }

  /** Stores a list of words, and gives where it begins and ends. */
  list(words: ArrayLike<number>): [number, number] {
    const at = this.record([], words);
    return [at, at + 4 * words.length];
  }

  /** Copies in the first `width` doubles of a value. The other lanes become zero. */
  write(at: number, value: Value, width: number): void {
    const { doubles } = this;
    for (let k = 0, to = at >> 3; k < 2 * LANES; k += 2) {
      const lane = to + (k & ~3) + ((k >> 1) & 1);
      doubles[lane] = k < width ? value[k] : 0;
      doubles[lane + 2] = k < width ? value[k + 1] : 0;
    }
  }

  read(at: number, out: Value, width: number): Value {
    const { doubles } = this;
    for (let k = 0, from = at >> 3; k < width; k += 2) {
      const lane = from + (k & ~3) + ((k >> 1) & 1);
      out[k] = doubles[lane];
      out[k + 1] = doubles[lane + 2];
    }
    return out;
  }

  private refreshViews(): void {
    const { buffer } = this.exports.memory;
    this.doubles = new Float64Array(buffer);
    this.words = new Int32Array(buffer);
    this.answer = new Float64Array(buffer, this.scratch.ANSWER, 4);
  }
}

/** Undefined where WebAssembly or its vector instructions are missing or forbidden. */
export const sharedKernel = once((): Kernel | undefined => {
  try {
    return new Kernel();
  } catch {
    return undefined;
  }
});
