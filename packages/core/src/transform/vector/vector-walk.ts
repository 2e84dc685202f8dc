// See docs/methods.md#complex-arguments.
import type { Form } from "../../model/batches/kind";
import type { Value } from "../../numerics/arithmetic";
import { wrap } from "../../numerics/arrays";
import type { ComplexArithmetic } from "../../numerics/complex-arithmetic";
import { busyPeriodFailed, type WalkSetup, gapsAlong, type Point, type Walk } from "../walk";
import { type Kernel, sharedKernel, VALUE } from "./kernel";
import { fitsKernel, type Layout, layOut, POINT } from "./layout";

/** `Walk` in WebAssembly SIMD. A thread's walks share one kernel, so starting one ends the last. */
export class VectorWalk implements Walk {
  /** The relative error allowed in the fixed point of an exhaustive visit. */
  precision = 1e-15;
  private readonly name = Symbol();
  private layout!: Layout;
  /** For each interval: the slots due, and the queue that changes first going back from it. */
  private readonly dues: number[][] = [];
  private readonly changesFirst: number[] = [];
  private readonly factor: Value;
  private readonly scratch: Value;
  private readonly omega: Value;

  /** Undefined if the kernel cannot run here, or does not know the system's batches. */
  static of(setup: WalkSetup, arithmetic: ComplexArithmetic): VectorWalk | undefined {
    const kernel = sharedKernel();
    const forms = kernel && setup.system.batches.law.forms?.(setup.groups);
    return fitsKernel(forms) ? new VectorWalk(kernel!, setup, forms, arithmetic) : undefined;
  }

  private constructor(
    private readonly kernel: Kernel,
    private readonly setup: WalkSetup,
    private readonly forms: readonly Form[],
    private readonly arithmetic: ComplexArithmetic,
  ) {
    const { schedule, order } = setup;
    [this.factor, this.scratch, this.omega] = [0, 0, 0].map(() => arithmetic.of(0));
    let queue = order[0];
    for (const slots of schedule.closing) {
      this.changesFirst.push(queue);
      if (slots.length > 0) queue = schedule.queueOf(slots[0]);
    }
  }

  start(t: number, u: Point, omega?: Value): void {
    const { kernel, arithmetic } = this;
    const { schedule, places } = this.setup;
    const { route, queues, pending } = this.ensureLoaded();
    const interval = wrap(t, 2 * schedule.stops);
    const first = schedule.firstSlot((t - interval) / 2);
    for (let n = schedule.firstSlot(Math.ceil(t / 2)), end = n + schedule.horizon; n <= end; n++) {
      kernel.write(pending + VALUE * wrap(n, places), u(n), arithmetic.width);
    }
    const due = (this.dues[interval] ??= schedule.due(interval));
    for (let i = 0; i < due.length; i++) {
      const place = due[i] < Infinity ? wrap(first + due[i], places) : places;
      kernel.words[(queues[i] + POINT) >> 2] = pending + VALUE * place;
    }
    if (omega) arithmetic.assign(this.omega, omega, 1);
    else arithmetic.fill(this.omega, 0);
    kernel.write(kernel.scratch.OMEGA, this.omega, arithmetic.width);
    const next = queues[this.changesFirst[interval]];
    kernel.exports.start(
      route,
      interval,
      wrap(first, places),
      this.precision,
      next,
      arithmetic.tilted,
    );
  }

  stepBack(intervals: number): Value {
    const { kernel, arithmetic, factor, scratch } = this;
    const failed = kernel.exports.stepBack(intervals);
    if (failed >= 0) throw busyPeriodFailed(this.setup.system, failed);
    arithmetic.oneMinusExp(factor, this.read(kernel.scratch.EXPONENT, scratch));
    arithmetic.either(factor, factor, this.read(kernel.scratch.FACTOR, scratch));
    return factor;
  }

  serveFirst(count: number): void {
    const failed = this.kernel.exports.serveFirst(count);
    if (failed >= 0) throw busyPeriodFailed(this.setup.system, failed);
  }

  at(slot: number): Value {
    const at = this.layout.pending + VALUE * wrap(slot, this.setup.places);
    return this.read(at, this.arithmetic.of(0));
  }

  rate(): Value {
    const { arithmetic, scratch } = this;
    arithmetic.assign(
      scratch,
      this.read(this.kernel.scratch.GAP, scratch),
      this.setup.system.arrivalRate,
    );
    arithmetic.accumulate(scratch, this.omega, 1);
    return scratch;
  }

  firstOrder(): Value {
    this.kernel.exports.firstOrder();
    return this.read(this.kernel.scratch.REMAINS, this.scratch);
  }

  gapsAlong(points: readonly (readonly Value[])[]): Value[] {
    const { kernel, arithmetic } = this;
    const { order, places } = this.setup;
    const { route, queues, pending } = this.ensureLoaded();
    const place = (i: number, u: Value): number => {
      const at = pending + VALUE * (places + 1 + i);
      kernel.write(at, u, arithmetic.width);
      return (kernel.words[(queues[i] + POINT) >> 2] = at);
    };
    let last = queues[order[0]];
    return gapsAlong(points, order, {
      begin: (point) => {
        point.forEach((u, i) => place(i, u));
        kernel.exports.start(route, 0, 0, this.precision, last, arithmetic.tilted);
      },
      change: (i, u) => kernel.exports.change((last = queues[i]), place(i, u), true),
      gap: () => {
        kernel.exports.refresh(last);
        return this.read(kernel.scratch.GAP, arithmetic.of(0));
      },
    });
  }

  private read(at: number, out: Value): Value {
    return this.kernel.read(at, out, this.arithmetic.width);
  }

  private ensureLoaded(): Layout {
    const { kernel } = this;
    if (kernel.owner !== this.name) {
      kernel.reset();
      this.layout = layOut(kernel, this.setup, this.forms);
      kernel.owner = this.name;
    }
    return this.layout;
  }
}
