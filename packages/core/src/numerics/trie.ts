import { tabulate } from "./arrays";

/** A polynomial in many variables, in compressed sparse rows. An *entry* is one power in one term. */
export interface SparsePolynomial {
  coefficient: readonly number[];
  /** Term k holds the entries start[k] ≤ e < start[k + 1], by rising variable. */
  start: readonly number[];
  variable: readonly number[];
  exponent: readonly number[];
}

/**
 * A polynomial's terms as paths in a tree, so that terms which begin alike share those products.
 * Each node below the root multiplies by one *factor*, a power of one variable. Factors and nodes
 * are numbered in the order of their variables, so a parent always comes before its children.
 */
export interface Trie {
  /** Of each factor. */
  variable: number[];
  exponent: number[];
  /** Variable i has the factors firstFactor[i] ≤ f < endFactor[i]. */
  firstFactor: number[];
  endFactor: number[];
  /** Nodes with children. Number 0 is the root. */
  branches: Nodes;
  leaves: Nodes;
}

export interface Nodes {
  /** Factor f has the nodes start[f] ≤ v < start[f + 1]. */
  start: number[];
  /** Always a branch. */
  parent: number[];
  /** Of the term that ends here, or 0. */
  coefficient: number[];
}

interface Node {
  parent?: Node;
  children?: Map<Node[], Node>;
  coefficient: number;
  number: number;
}

/** The trie of `polynomial`, with the variables in this `order`, which holds all that occur. */
export function trieOf(polynomial: SparsePolynomial, order: readonly number[]): Trie {
  const { coefficient, start, variable, exponent } = polynomial;
  const place: number[] = [];
  order.forEach((i, at) => (place[i] = at));
  const factorsAt = order.map(() => new Map<number, Node[]>());
  const root: Node = { coefficient: 0, number: 0 };
  coefficient.forEach((value, k) => {
    const entries = tabulate(start[k + 1] - start[k], (e) => start[k] + e);
    let node = root;
    for (const e of entries.sort((a, b) => place[variable[a]] - place[variable[b]])) {
      const factors = factorsAt[place[variable[e]]];
      let factor = factors.get(exponent[e]);
      if (!factor) factors.set(exponent[e], (factor = []));
      let child = (node.children ??= new Map()).get(factor);
      if (!child) {
        node.children.set(factor, (child = { parent: node, coefficient: 0, number: 0 }));
        factor.push(child);
      }
      node = child;
    }
    node.coefficient += value;
  });

  const trie: Trie = {
    variable: [],
    exponent: [],
    firstFactor: [],
    endFactor: [],
    branches: { start: [1], parent: [0], coefficient: [0] },
    leaves: { start: [0], parent: [], coefficient: [] },
  };
  order.forEach((i, at) => {
    trie.firstFactor[i] = trie.variable.length;
    for (const [power, nodes] of factorsAt[at]) {
      trie.variable.push(i);
      trie.exponent.push(power);
      for (const node of nodes) {
        const kind = node.children ? trie.branches : trie.leaves;
        node.number = kind.parent.push(node.parent!.number) - 1;
        kind.coefficient.push(node.coefficient);
      }
      for (const kind of [trie.branches, trie.leaves]) kind.start.push(kind.parent.length);
    }
    trie.endFactor[i] = trie.variable.length;
  });
  return trie;
}
