// See docs/methods.md#the-batch-pgf.
import type { Arithmetic, Value } from "./arithmetic";
import { tabulate } from "./arrays";
import type { ProductTree, TreeNode } from "./product-tree";

/** Evaluates a polynomial P while its variables change in turn. Only the last leaf reached may change. */
export class TreeSweep {
  readonly weights: readonly Value[];
  readonly complements: readonly Value[];
  /** By node: P(1) − P(z), with the node's own variables at 1. It is a sum with no cancellation. */
  readonly gaps: readonly Value[];
  /** By node: whether its weights, and its complements, are up to date. */
  private readonly weighed: boolean[];
  private readonly joined: boolean[];
  private readonly lost: Value;

  constructor(
    private readonly arithmetic: Arithmetic,
    readonly tree: ProductTree,
  ) {
    const zero = (): Value => arithmetic.of(0);
    this.weights = tabulate(tree.weights, zero);
    this.complements = tabulate(tree.complements, zero);
    this.gaps = tree.nodes.map(zero);
    this.weighed = tree.nodes.map(() => false);
    this.joined = tree.nodes.map(() => false);
    this.lost = zero();
  }

  /** Moves to the point 1 − `u`. */
  begin(u: readonly Value[]): void {
    this.weighed.fill(false);
    this.joined.fill(false);
    for (let i = 0; i < u.length; i++) this.set(this.tree.leaves[i], u[i]);
  }

  /** Sets a leaf's variable to 1 − u. */
  set({ exponents, firstComplement }: TreeNode, u: Value): void {
    for (let k = 0; k < exponents.length; k++) {
      this.arithmetic.power(this.complements[firstComplement + k], u, exponents[k]);
    }
  }

  /** Updates the weights on the path from the root to `node`. */
  reach(node: TreeNode): void {
    const { parent, sibling, index } = node;
    if (this.weighed[index] || !parent) return;
    this.reach(parent);
    this.join(sibling!);
    if (parent.parent) this.weigh(node);
    else this.weighUnderRoot(node);
    this.weighed[index] = true;
    this.joined[index] = false;
  }

  /** Updates a node's complements from its children's, and marks its weights as out of date. */
  private join({ index, children, joins }: TreeNode): void {
    const { arithmetic, complements } = this;
    this.weighed[index] = false;
    if (this.joined[index] || !children) return;
    this.join(children[0]);
    this.join(children[1]);
    for (let at = 0; at < joins.length; at += 3) {
      arithmetic.either(
        complements[joins[at]],
        complements[joins[at + 1]],
        complements[joins[at + 2]],
      );
    }
    this.joined[index] = true;
  }

  private weigh({ index, parent, sums }: TreeNode): void {
    const { arithmetic, weights, complements, lost } = this;
    const gap = this.gaps[index];
    arithmetic.assign(gap, this.gaps[parent!.index], 1);
    for (let at = 0; at < sums.length;) {
      const weight = sums[at] > 0 ? weights[sums[at]] : undefined;
      if (weight) arithmetic.assign(weight, weights[sums[at + 1]], 1);
      const end = at + 3 + 2 * sums[at + 2];
      if ((at += 3) === end) continue;
      arithmetic.fill(lost, 0);
      for (; at < end; at += 2) {
        if (weight) arithmetic.accumulate(weight, weights[sums[at]], 1);
        arithmetic.addProduct(lost, weights[sums[at]], complements[sums[at + 1]], 1);
      }
      if (weight) arithmetic.accumulate(weight, lost, -1);
      arithmetic.accumulate(gap, lost, 1);
    }
  }

  private weighUnderRoot({ index, sums }: TreeNode): void {
    const { arithmetic, weights, complements, lost } = this;
    const { coefficients } = this.tree;
    const gap = this.gaps[index];
    arithmetic.fill(gap, 0);
    for (let at = 0; at < sums.length;) {
      const first = at;
      const end = at + 3 + 2 * sums[at + 2];
      arithmetic.fill(lost, 0);
      for (at += 3; at < end; at += 2) {
        arithmetic.accumulate(lost, complements[sums[at + 1]], coefficients[sums[at]]);
      }
      if (sums[first] > 0) {
        arithmetic.assign(weights[sums[first]], lost, -1, coefficients[sums[first + 1]]);
      }
      arithmetic.accumulate(gap, lost, 1);
    }
  }
}
