// See docs/methods.md#the-batch-pgf.
import { indices, runningSums, tabulate } from "./arrays";

/** A polynomial in many variables, by columns. */
export interface SparsePolynomial {
  coefficient: readonly number[];
  /** For each variable, the terms that hold it and its exponent in each, in pairs by rising term. */
  columns: readonly (readonly number[])[];
}

/**
 * A sparse polynomial as a binary tree over its variables (a dimension tree). Each node has the
 * distinct monomials of the terms restricted to its variables, and each monomial has two numbers:
 *
 * - its *complement*, 1 less its value, which follows from those of its two halves;
 * - its *weight*, its coefficient while the variables outside the node are fixed, which follows from
 *   its parent's weights and its sibling's complements.
 *
 * So changing every variable in turn visits each node once, and never divides by a variable.
 * Weights and complements are numbered from 1, and number 0 of each is always zero. Only the nodes
 * on one path from the root have weights at a time, so siblings use the same numbers.
 */
export interface ProductTree {
  /** The root is the last. */
  nodes: TreeNode[];
  /** By variable. */
  leaves: TreeNode[];
  /** The terms' coefficients, which serve as the root's weights. */
  coefficients: number[];
  /** The numbers of weights and of complements to allocate. */
  weights: number;
  complements: number;
}

export interface TreeNode {
  index: number;
  parent?: TreeNode;
  sibling?: TreeNode;
  children?: [TreeNode, TreeNode];
  /** At a leaf, its monomials' ascending exponents. Their numbers start at the next two fields. */
  exponents: number[];
  firstWeight: number;
  firstComplement: number;
  /** Triples: a complement, and the two of which it is the product. */
  joins: number[];
  /**
   * For each monomial: its weight, a weight to start from, a count, and that many pairs of a weight
   * of the parent's and a complement of the sibling's. The empty monomial has weight number 0.
   * Under the root, the parent's weights are coefficients, and the start is the sum of them all.
   */
  sums: number[];
}

/** All the variables. Those in a group change together many times, so the tree keeps them in one subtree. */
export type VariableOrder = readonly (number | readonly number[])[];

// `concat` is several times quicker than `flat`.
export const flattened = (order: VariableOrder): number[] => ([] as number[]).concat(...order);

/** A node, with what its parent needs. Monomials are numbered from 1 here too. */
interface Built {
  node: TreeNode;
  /** The terms that hold any of its variables, ascending, and each one's monomial in them. */
  terms: number[];
  monomialOf: number[];
  complementOf: number[];
  /** Monomial m is the first half's `parts[0][m]` times the second's `parts[1][m]`. */
  halves: Built[];
  parts: number[][];
}

class Builder {
  readonly tree: ProductTree = {
    nodes: [],
    leaves: [],
    coefficients: [],
    weights: 1,
    complements: 1,
  };
  /** sizes[k] is the total size of the columns of the first k variables in `order`. */
  private readonly sizes: number[];

  constructor(
    private readonly polynomial: SparsePolynomial,
    private readonly order: readonly number[],
    /** For each place in `order`, the number of its group. */
    private readonly groupOf: readonly number[],
  ) {
    this.sizes = runningSums(order.map((i) => 1 + (polynomial.columns[i]?.length ?? 0)));
  }

  build(from: number, to: number): Built {
    if (to - from === 1) return this.leaf(this.order[from]);
    const { sizes, tree, groupOf } = this;
    let middle = from + 1;
    while (middle + 1 < to && sizes[middle] + sizes[middle + 1] < sizes[from] + sizes[to]) middle++;
    if (groupOf[from] !== groupOf[to - 1]) {
      const group = groupOf[middle];
      middle = group === groupOf[from] ? groupOf.lastIndexOf(group) + 1 : groupOf.indexOf(group);
    }
    const halves = [this.build(from, middle), this.build(middle, to)];
    const isRoot = to - from === this.order.length;
    const node = this.node();
    node.children = [halves[0].node, halves[1].node];
    const { terms, monomialOf, parts } = merged(halves, isRoot);
    if (isRoot) tree.coefficients = [0, ...terms.map((k) => this.polynomial.coefficient[k])];

    // A monomial that lies in one half shares its complement with that half's.
    const complementOf = parts[0].map((left, m) => {
      const [a, b] = [halves[0].complementOf[left], halves[1].complementOf[parts[1][m]]];
      if (isRoot || a === 0 || b === 0) return a + b;
      node.joins.push(tree.complements, a, b);
      return tree.complements++;
    });
    halves.forEach((half, side) => {
      half.node.parent = node;
      half.node.sibling = halves[1 - side].node;
    });
    return { node, terms, monomialOf, complementOf, halves, parts };
  }

  /** Writes the sums below a node whose monomials have these weights. Numbers from `free` on are unused. */
  weigh({ node, halves, parts }: Built, weightOf: readonly number[], free: number): void {
    const { tree } = this;
    const isRoot = node.parent === undefined;
    halves.forEach((half, side) => {
      const starts = half.complementOf.map(() => 0);
      const pairs = half.complementOf.map((): number[] => []);
      for (let m = 1; m < weightOf.length; m++) {
        const [own, other] = [parts[side][m], halves[1 - side].complementOf[parts[1 - side][m]]];
        if (other > 0) pairs[own].push(weightOf[m], other);
        if (isRoot) starts[own] += tree.coefficients[m];
        else if (other === 0) starts[own] = weightOf[m];
      }
      // Sort by loop length, then by address, to help branch prediction and prefetching.
      const order = indices(pairs.length).sort(
        (a, b) => pairs[a].length - pairs[b].length || (pairs[a][0] ?? 0) - (pairs[b][0] ?? 0),
      );
      const { sums } = half.node;
      const isLeaf = half.halves.length === 0;
      const numbers = starts.map(() => 0);
      let next = (half.node.firstWeight = free);
      for (const k of order) {
        // A weight that nothing changes is not copied.
        if (pairs[k].length === 0 && !isLeaf && !isRoot) {
          numbers[k] = starts[k];
          continue;
        }
        if (k > 0) numbers[k] = isLeaf ? free + k - 1 : next;
        if (k > 0) next++;
        const start = isRoot ? tree.coefficients.push(starts[k]) - 1 : starts[k];
        sums.push(numbers[k], start, pairs[k].length / 2);
        for (const number of pairs[k]) sums.push(number);
      }
      tree.weights = Math.max(tree.weights, next);
      this.weigh(half, numbers, next);
    });
  }

  private node(): TreeNode {
    const { nodes, complements: firstComplement } = this.tree;
    const index = nodes.length;
    nodes.push({ index, firstWeight: 0, firstComplement, exponents: [], joins: [], sums: [] });
    return nodes[index];
  }

  private leaf(variable: number): Built {
    const { tree } = this;
    const column = this.polynomial.columns[variable] ?? [];
    const node = (tree.leaves[variable] = this.node());
    const powers = tabulate(column.length / 2, (e) => column[2 * e + 1]);
    node.exponents = [...new Set(powers)].sort((a, b) => a - b);
    const numberOf = new Map(node.exponents.map((power, k) => [power, k + 1]));
    tree.complements += numberOf.size;
    return {
      node,
      terms: powers.map((_, e) => column[2 * e]),
      monomialOf: powers.map((power) => numberOf.get(power)!),
      complementOf: [0, ...node.exponents.map((_, k) => node.firstComplement + k)],
      halves: [],
      parts: [],
    };
  }
}

/** The monomials that two halves make together: monomial m is `parts[0][m]` times `parts[1][m]`. */
function merged(
  [left, right]: Built[],
  oneForEachTerm: boolean,
): Pick<Built, "terms" | "monomialOf"> & { parts: number[][] } {
  const terms: number[] = [];
  const monomialOf: number[] = [];
  const parts = [[0], [0]];
  const known = new Map<number, number>();
  for (let i = 0, j = 0; i < left.terms.length || j < right.terms.length;) {
    const leftFirst =
      j === right.terms.length || (i < left.terms.length && left.terms[i] < right.terms[j]);
    const term = leftFirst ? left.terms[i] : right.terms[j];
    const a = i < left.terms.length && left.terms[i] === term ? left.monomialOf[i++] : 0;
    const b = leftFirst ? 0 : right.monomialOf[j++];
    const key = a * right.complementOf.length + b;
    let m = known.get(key);
    if (m === undefined) {
      parts[0].push(a);
      m = parts[1].push(b) - 1;
      if (!oneForEachTerm) known.set(key, m);
    }
    terms.push(term);
    monomialOf.push(m);
  }
  return { terms, monomialOf, parts };
}

/** The tree of `polynomial` whose leaves are its variables in this `order`, which holds them all. */
export function treeOf(polynomial: SparsePolynomial, order: VariableOrder): ProductTree {
  const groupOf = flattened(
    order.map((group, k) => (typeof group === "number" ? k : group.map(() => k))),
  );
  // The root needs two children, so a single variable is paired with an unused one.
  const padded = groupOf.length > 1 ? flattened(order) : [0, 1];
  const builder = new Builder(polynomial, padded, groupOf.length > 1 ? groupOf : padded);
  const root = builder.build(0, padded.length);
  builder.weigh(root, indices(root.complementOf.length), 1);
  return builder.tree;
}
