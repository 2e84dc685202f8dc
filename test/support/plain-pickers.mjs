// Pickers on shifts, simulated as plainly as can be, one event at a time. It shares nothing with Sojourn's simulator.

/**
 * @param orders - Each has a `time`, in rising order, its `counts` by aisle, and perhaps a `rank`.
 * @param duties - For each picker, its periods on duty.
 * @param pick - Gives the time of one pick in an aisle; `walk`, that from an aisle to the next.
 * @returns Each order's `sojourn` and `delivery`, and every scan.
 */
export function plainPickers({ orders, duties, aisles, cart, discipline, pick, walk }) {
  const all = orders.map((order, id) => ({ rank: 0, ...order, id, left: [...order.counts] }));
  const pickers = duties.map((periods, id) => ({ id, periods, held: [], next: Infinity }));
  const line = [];
  const scans = [];
  let now = 0;

  function deal() {
    line.sort((a, b) => a.rank - b.rank || a.id - b.id);
    while (line.length > 0) {
      const free = pickers.filter(({ onDuty, held }) => onDuty && held.length < cart);
      if (free.length === 0) return;
      const fewest = Math.min(...free.map(({ held }) => held.length));
      const order = line.shift();
      order.turn = ++turns;
      free.find(({ held }) => held.length === fewest).held.push(order);
    }
  }
  let turns = 0;

  function* rounds(picker) {
    for (;;) {
      const atStart = turns;
      for (let aisle = 0; aisle < aisles; aisle++) {
        const gate = { exhaustive: Infinity, "locally-gated": turns }[discipline] ?? atStart;
        for (;;) {
          const [order] = picker.held
            .filter(({ left, turn }) => left[aisle] > 0 && turn <= gate)
            .sort((a, b) => a.rank - b.rank);
          if (!order) break;
          order.begun = true;
          order.left[aisle]--;
          yield pick(aisle);
          if (order.left[aisle] === 0) {
            scans.push({ order: order.id, aisle, picker: picker.id, now });
          }
          if (order.left.every((count) => count === 0)) order.sojourn = now - order.time;
        }
        yield walk(aisle);
      }
      for (const order of picker.held) if ("sojourn" in order) order.delivery = now - order.time;
      picker.held = picker.held.filter((order) => !("delivery" in order));
      deal();
      if (!picker.onDuty && picker.held.length === 0) return;
    }
  }

  function changeCrew() {
    for (const picker of pickers) {
      const onDuty = picker.periods.some(([from, to]) => from <= now && now < to);
      if (picker.onDuty && !onDuty) {
        line.push(...picker.held.filter(({ begun }) => !begun));
        picker.held = picker.held.filter(({ begun }) => begun);
      }
      if (onDuty && !picker.onDuty && picker.held.length === 0) {
        picker.steps = rounds(picker);
        picker.next = now;
      }
      picker.onDuty = onDuty;
    }
  }

  const events = [
    ...[...new Set(duties.flat(2))].map((time) => ({ time, act: changeCrew })),
    ...all.map((order) => ({ time: order.time, act: () => line.push(order) })),
  ].sort((a, b) => a.time - b.time);
  for (let k = 0; ;) {
    const first = pickers.reduce((a, b) => (b.next < a.next - 1e-9 ? b : a));
    if (events[k]?.time <= first.next) {
      now = events[k].time;
      events[k++].act();
      deal();
    } else if (first.next < Infinity) {
      now = first.next;
      first.next = now + (first.steps.next().value ?? Infinity);
    } else return { orders: all, scans };
  }
}
