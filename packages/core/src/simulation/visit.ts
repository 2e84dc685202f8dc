import { VISIT_RULES } from "../model/policies";
import type { Customer, CustomPolicy, PolicyView } from "../model/policies/policy";
import { SERVICE_ORDER_RULES } from "../model/policies/service-orders";
import { isGated, type Slot } from "../model/route";
import type { System } from "../model/system";
import type { CustomerLine, WaitingCustomer } from "./customers";
import { Gate } from "./gate";
import type { Line } from "./line";
import { type ServerState, StopView, type VisitCounts } from "./views";

/** One slot of one server: whom its discipline lets the visit under way serve. */
class SlotVisit implements VisitCounts {
  served = 0;
  found = 0;
  readonly gate: Gate | undefined;
  readonly order: CustomPolicy["next"];
  readonly view: PolicyView | undefined;
  private readonly rule: Pick<CustomPolicy, "begin" | "leave"> | undefined;
  /** With a gate, it serves those among this many who first joined its line. */
  private admitted = 0;
  private ended = false;

  constructor(
    readonly line: Line,
    slot: Slot,
    v: number,
    { stops, serviceOrder }: System,
    state: ServerState,
  ) {
    const rule = VISIT_RULES[slot.discipline];
    this.rule = rule?.create(slot);
    this.order = SERVICE_ORDER_RULES[serviceOrder[slot.queue]];
    this.view = rule || this.order ? new StopView(state, v, slot.queue, this) : undefined;
    this.gate =
      isGated(slot) || rule?.gated ? new Gate(line, slot.lead, v, stops.length) : undefined;
  }

  get remaining(): number {
    return this.gate ? this.line.amongFirst(this.admitted) : this.line.length;
  }

  /** Those whom it can serve, oldest first. The list may be the line's own. */
  get candidates(): readonly Customer[] {
    const { customers } = this.line as CustomerLine;
    const { remaining } = this;
    return remaining < customers.length ? customers.slice(0, remaining) : customers;
  }

  begin(cycle: number, woken: boolean): void {
    if (this.gate) this.admitted = woken ? this.line.joined : this.gate.admits(cycle);
    if (!this.rule) return;
    this.served = 0;
    this.found = this.remaining;
    this.ended = false;
    this.rule.begin?.(this.view!);
  }

  /** Whether it has a customer to serve now. */
  isReady(): boolean {
    if (this.remaining === 0) return false;
    return !this.rule || !(this.ended ||= this.rule.leave!(this.view!));
  }

  /** Makes `customer` the next to be taken from the line, if it is there. */
  choose(customer: Customer): boolean {
    const line = this.line as CustomerLine;
    const index = line.customers.indexOf(customer as WaitingCustomer);
    if (index >= 0) line.chosen = index;
    return index >= 0;
  }
}

/** One stop of one server. Its visit serves the most urgent slot that is ready, unless `policy` decides otherwise. */
export class Visit implements VisitCounts {
  served = 0;
  found = 0;
  readonly view: PolicyView;
  private readonly slots: SlotVisit[];
  /** Set for the usual stop, with one slot and no function to ask: its line, and the gate there. */
  private readonly onlyLine: Line | undefined;
  private readonly onlyGate: Gate | undefined;
  /** There, it serves those among this many who first joined. */
  private admitted = 0;

  /** `lines` are by queue and then by priority. */
  constructor(
    system: System,
    v: number,
    lines: readonly Line[],
    state: ServerState,
    private readonly policy: CustomPolicy | undefined,
  ) {
    const { queue: place, slots } = system.stops[v];
    const ranks = lines.length / system.size;
    this.slots = slots.map(
      (slot) => new SlotVisit(lines[slot.queue * ranks + slot.rank], slot, v, system, state),
    );
    this.view = new StopView(state, v, place, this);
    const [first] = this.slots;
    const isUsual =
      slots.length === 1 && !first.view && !(policy?.begin ?? policy?.leave ?? policy?.next);
    this.onlyLine = isUsual ? first.line : undefined;
    this.onlyGate = first.gate;
  }

  get gates(): Gate[] {
    return this.slots.flatMap(({ gate }) => gate ?? []);
  }

  get remaining(): number {
    if (this.onlyLine) return this.onlyGate ? this.found - this.served : this.onlyLine.length;
    let remaining = 0;
    for (const slot of this.slots) remaining += slot.remaining;
    return remaining;
  }

  /** A server that has waited here is `woken`, and serves whoever has come, whatever the gates. */
  begin(cycle: number, woken: boolean): void {
    const { onlyLine, onlyGate } = this;
    this.served = 0;
    if (!onlyLine) this.beginSlots(cycle, woken);
    else {
      this.admitted = onlyGate && !woken ? onlyGate.admits(cycle) : onlyLine.joined;
      this.found = onlyGate ? onlyLine.amongFirst(this.admitted) : onlyLine.length;
    }
  }

  /** Takes note that customers were withdrawn. */
  recount(): void {
    if (this.onlyLine) this.found = this.served + this.onlyLine.amongFirst(this.admitted);
  }

  /** The line whose customer is served now, or nothing if the visit ends. */
  next(): Line | undefined {
    const { onlyLine } = this;
    if (!onlyLine) return this.nextOfSlots();
    if (this.onlyGate ? this.served >= this.found : onlyLine.length === 0) return undefined;
    this.served++;
    return onlyLine;
  }

  private beginSlots(cycle: number, woken: boolean): void {
    const { slots, policy } = this;
    for (let c = 0; c < slots.length; c++) slots[c].begin(cycle, woken);
    if (!policy) return;
    this.found = this.remaining;
    policy.begin?.(this.view);
  }

  private nextOfSlots(): Line | undefined {
    const { slots, policy } = this;
    for (let c = 0; c < slots.length; c++) {
      let slot = slots[c];
      if (!slot.isReady()) continue;
      if (policy?.leave?.(this.view)) return undefined;
      if (policy?.next) slot = this.chosenFrom(c, policy.next);
      else if (slot.order) slot.choose(slot.order(slot.candidates, slot.view!));
      slot.served++;
      this.served++;
      return slot.line;
    }
    return undefined;
  }

  /** The slot of the customer whom `next` chooses, of all in the slots that are ready. Slot c is the first of those. */
  private chosenFrom(c: number, next: NonNullable<CustomPolicy["next"]>): SlotVisit {
    const { slots } = this;
    let { candidates } = slots[c];
    for (let other = c + 1; other < slots.length; other++) {
      if (slots[other].isReady()) candidates = candidates.concat(slots[other].candidates);
    }
    const customer = next(candidates, this.view);
    while (!slots[c].choose(customer)) c++;
    return slots[c];
  }
}
