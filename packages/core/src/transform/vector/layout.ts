// Writes a system into the kernel's memory. Each record has the fields of the class of that name
// in packages/core/assembly, in their order: first its doubles, then its words.
// See docs/methods.md#complex-arguments.
import type { Form } from "../../model/batches/kind";
import { isConstant } from "../../model/durations/duration";
import type { System } from "../../model/system";
import { largest, sum } from "../../numerics/arrays";
import type { ProductTree, TreeNode } from "../../numerics/product-tree";
import type { WalkSetup } from "../walk";
import { storeCurve, storeDuration } from "./curves";
import { type Kernel, VALUE } from "./kernel";

/** The addresses that the host needs afterwards. */
export interface Layout {
  route: number;
  queues: number[];
  /** The ring buffer of 1 − z_n. After it come a zero, and then one value for each queue. */
  pending: number;
}

/** The byte offset of `point` in a Queue record, and the size of a Node record. */
export const POINT = 4;
const NODE = 44;
/** The values of scratch space that an exhaustive Slot needs. */
const NEWTON_VALUES = 4;

interface StoredTree {
  root: number;
  /** A queue's five fields for its leaf. */
  leafOf(queue: number): number[];
}

function storeTree(kernel: Kernel, tree: ProductTree): StoredTree {
  const [weights, complements, gaps, unwanted] = [
    tree.weights,
    tree.complements,
    tree.nodes.length,
    1,
  ].map((count) => kernel.values(count));
  const coefficients = kernel.record(tree.coefficients);
  const nodes = kernel.reserve(NODE * tree.nodes.length);
  const addressOf = (node?: TreeNode): number => (node ? nodes + NODE * node.index : 0);
  const sumsOf = ({ sums, parent }: TreeNode): Int32Array => {
    const [above, stride] = parent?.parent ? [weights, VALUE] : [coefficients, 8];
    const words = Int32Array.from(sums);
    for (let at = 0; at < words.length;) {
      const end = at + 3 + 2 * words[at + 2];
      words[at] = words[at] > 0 ? weights + VALUE * words[at] : unwanted;
      words[at + 1] = above + stride * words[at + 1];
      for (at += 3; at < end; at += 2) {
        words[at] = above + stride * words[at];
        words[at + 1] = complements + VALUE * words[at + 1];
      }
    }
    return words;
  };
  for (const node of tree.nodes) {
    const fields = [
      ...[node.parent, node.sibling, node.children?.[0], node.children?.[1]].map(addressOf),
      gaps + VALUE * node.index,
      ...kernel.list(node.joins.map((number) => complements + VALUE * number)),
      ...kernel.list(sumsOf(node)),
    ];
    kernel.words.set(fields, addressOf(node) / 4);
  }
  return {
    root: addressOf(tree.nodes.at(-1)),
    leafOf(queue) {
      const leaf = tree.leaves[queue];
      return [
        addressOf(leaf),
        ...kernel.list(leaf.exponents),
        weights + VALUE * leaf.firstWeight,
        complements + VALUE * leaf.firstComplement,
      ];
    },
  };
}

/** The kernel takes one tree at most. */
export function fitsKernel(forms: readonly Form[] | undefined): forms is readonly Form[] {
  return forms !== undefined && forms.filter((form) => "tree" in form).length <= 1;
}

/** For the fixed point over `queues`: Newton's error constant, and whether one batch can hold several of them. */
function newtonOf(
  { service, lambda, rho, b, arrivalRate, batches, size }: System,
  queues: readonly number[],
): { curvature: number; spanned: boolean } {
  let mixed = 0;
  for (const i of queues.length > 1 ? queues : []) {
    const mates = new Float64Array(size);
    batches.law.addMates(i, mates);
    mixed += sum(queues.map((j) => (j === i ? 0 : mates[j] / 2)));
  }
  const total = (values: readonly number[]): number => sum(queues.map((i) => values[i]));
  // Half the largest second derivative of the map, divided by 1 − ρ.
  const bend = largest(
    queues.map(
      (i) =>
        (service[i].moment(2) * total(lambda) ** 2) / 2 +
        b[i] * arrivalRate * (total(batches.pairs) + mixed),
    ),
  );
  return { curvature: (bend / (1 - total(rho))) ** 2, spanned: mixed > 0 };
}

export function layOut(kernel: Kernel, setup: WalkSetup, forms: readonly Form[]): Layout {
  const { system, schedule, places, waiting, serving } = setup;
  const { service, arrivalRate, stops } = system;
  const [tree] = forms.flatMap((form) => ("tree" in form ? [storeTree(kernel, form.tree)] : []));
  const spreads = forms.filter((form) => "weights" in form);

  const queues = service.map((time, i) => {
    const shares = kernel.record(spreads.map(({ weights }) => weights[i]));
    return kernel.record(
      [],
      [storeDuration(kernel, time), 0, ...(tree?.leafOf(i) ?? [0, 0, 0, 0, 0]), shares],
    );
  });
  const [spreadList] = kernel.list(
    spreads.flatMap(({ series, outer, share }) => [
      storeCurve(kernel, series, outer, share),
      kernel.values(1),
      kernel.values(1),
    ]),
  );
  const batchesAt = kernel.record(
    [],
    [tree?.root ?? 0, spreadList, spreads.length, ...kernel.list(queues)],
  );

  const slotList = (slots: readonly number[], scratch = 0): number[] =>
    kernel.list(
      slots.flatMap((n) => [queues[schedule.queueOf(n)], n, scratch && kernel.values(scratch)]),
    );
  const intervals = schedule.closing.map((closing, t) => {
    if (t % 2 === 0) {
      const { exhaustive, gated } = serving[t >> 1];
      const { curvature, spanned } = newtonOf(
        system,
        exhaustive.map((n) => schedule.queueOf(n)),
      );
      const lists = [...slotList(exhaustive, NEWTON_VALUES), ...slotList(gated)];
      return kernel.record([curvature], [Number(spanned), schedule.firstSlot(t >> 1), ...lists]);
    }
    const { switchover } = stops[t >> 1];
    const curve = isConstant(switchover) ? 0 : storeDuration(kernel, switchover);
    return kernel.record([switchover.mean], [curve, ...slotList(closing)]);
  });
  const pending = kernel.values(places + 1 + queues.length);
  const route = kernel.record(
    [arrivalRate],
    [
      batchesAt,
      kernel.list(intervals)[0],
      stops.length,
      schedule.slots,
      pending,
      places,
      kernel.record(waiting),
      waiting.length,
    ],
  );
  return { route, queues, pending };
}
