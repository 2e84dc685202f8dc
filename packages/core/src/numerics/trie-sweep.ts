import type { Arithmetic, Value } from "./arithmetic";
import type { Trie } from "./trie";

/**
 * Follows a polynomial P while its variables change one by one, in the order of its trie. The
 * whole sweep costs three products a node, and nothing is ever divided by a variable.
 *
 * Each branch holds one value: at first the sum of all that hangs below it, by Horner's rule, and
 * once its variable has changed, the product of the factors from the root down to it.
 */
export class TrieSweep {
  /** 1 − each factor. The caller keeps these up to date. */
  readonly complements: readonly Value[];
  /** After `weigh`, the coefficient of each factor weighed, with all other variables held. */
  readonly weights: readonly Value[];
  private readonly held: readonly Value[];
  private readonly factor: Value;
  private readonly sum: Value;
  /** The factors before this one hold products. */
  private passed = 0;

  constructor(
    private readonly arithmetic: Arithmetic,
    readonly trie: Trie,
  ) {
    const zero = (): Value => arithmetic.of(0);
    this.complements = trie.variable.map(zero);
    this.weights = trie.variable.map(zero);
    this.held = trie.branches.parent.map(zero);
    [this.factor, this.sum] = [zero(), zero()];
  }

  /**
   * Starts a sweep, and adds P(1) − P(z) to `out`. That keeps its digits near z = 1, since
   * 1 − xyz = (1 − z) + (1 − y)z + (1 − x)yz.
   */
  begin(out: Value): void {
    const { arithmetic, complements, held, factor, sum } = this;
    const { branches, leaves } = this.trie;
    for (let v = 0; v < held.length; v++) arithmetic.fill(held[v], branches.coefficient[v]);
    for (let f = complements.length - 1; f >= 0; f--) {
      arithmetic.assign(factor, complements[f], -1, 1);
      let ending = 0;
      for (let v = leaves.start[f]; v < leaves.start[f + 1]; v++) {
        arithmetic.accumulate(held[leaves.parent[v]], factor, leaves.coefficient[v]);
        ending += leaves.coefficient[v];
      }
      arithmetic.fill(sum, ending);
      for (let v = branches.start[f]; v < branches.start[f + 1]; v++) {
        arithmetic.addProduct(held[branches.parent[v]], factor, held[v], 1);
        arithmetic.accumulate(sum, held[v], 1);
      }
      arithmetic.addProduct(out, complements[f], sum, 1);
    }
    arithmetic.fill(held[0], 1);
    this.passed = 0;
  }

  /** Weighs the factors from ≤ f < to, those of one variable. Only earlier ones may have changed. */
  weigh(from: number, to: number): void {
    const { arithmetic, complements, weights, held, factor } = this;
    const { branches, leaves } = this.trie;
    for (let f = this.passed; f < from; f++) {
      arithmetic.assign(factor, complements[f], -1, 1);
      for (let v = branches.start[f]; v < branches.start[f + 1]; v++) {
        arithmetic.multiply(held[v], held[branches.parent[v]], factor);
      }
    }
    this.passed = from;
    for (let f = from; f < to; f++) {
      arithmetic.fill(weights[f], 0);
      for (let v = leaves.start[f]; v < leaves.start[f + 1]; v++) {
        arithmetic.accumulate(weights[f], held[leaves.parent[v]], leaves.coefficient[v]);
      }
      for (let v = branches.start[f]; v < branches.start[f + 1]; v++) {
        arithmetic.addProduct(weights[f], held[branches.parent[v]], held[v], 1);
      }
    }
  }
}
