import { type Arithmetic, powerSlope, type Value } from "../../numerics/arithmetic";
import type { ProductTree, TreeNode } from "../../numerics/product-tree";
import { TreeSweep } from "../../numerics/tree-sweep";
import type { Tracker } from "./kind";

/** A `Tracker` for a polynomial K̃, evaluated on its product tree. */
export class PolynomialTracker implements Tracker {
  private readonly sweep: TreeSweep;
  /** The leaf of the queue that was opened last. */
  private leaf: TreeNode;
  private isOpen = false;
  private readonly power: Value;

  constructor(
    private readonly arithmetic: Arithmetic,
    private readonly tree: ProductTree,
  ) {
    this.sweep = new TreeSweep(arithmetic, tree);
    this.leaf = tree.leaves[0];
    this.power = arithmetic.of(0);
  }

  begin(point: readonly Value[]): void {
    this.sweep.begin(point);
    this.isOpen = false;
  }

  addGap(factor: number, out: Value): void {
    const { arithmetic, sweep } = this;
    const { index, exponents, firstWeight, firstComplement } = this.leaf;
    sweep.reach(this.leaf);
    arithmetic.accumulate(out, sweep.gaps[index], factor);
    for (let k = 0; k < exponents.length && !this.isOpen; k++) {
      const complement = sweep.complements[firstComplement + k];
      arithmetic.addProduct(out, sweep.weights[firstWeight + k], complement, factor);
    }
  }

  open(i: number): void {
    this.sweep.reach((this.leaf = this.tree.leaves[i]));
    this.isOpen = true;
  }

  addTrial(u: Value, factor: number, out: Value, slope?: Value): void {
    const { arithmetic, power } = this;
    const { exponents, firstWeight } = this.leaf;
    for (let k = 0; k < exponents.length; k++) {
      const count = exponents[k];
      const weight = this.sweep.weights[firstWeight + k];
      if (slope) arithmetic.accumulate(slope, weight, factor * count);
      if (count > 1) {
        arithmetic.power(power, u, count - 1);
        if (slope) arithmetic.addProduct(slope, weight, power, -factor * count);
        arithmetic.either(power, power, u);
      }
      arithmetic.addProduct(out, weight, count > 1 ? power : u, factor);
    }
  }

  addAhead(u: Value, out: Value): void {
    const { arithmetic, power, leaf } = this;
    const slopeOf = powerSlope(arithmetic);
    const one = arithmetic.of(1);
    const z = arithmetic.oneMinus(u);
    leaf.exponents.forEach((count, k) => {
      slopeOf(power, one, z, count);
      arithmetic.addProduct(out, this.sweep.weights[leaf.firstWeight + k], power, 1);
    });
  }

  close(u: Value): void {
    this.sweep.set(this.leaf, u);
    this.isOpen = false;
  }
}
