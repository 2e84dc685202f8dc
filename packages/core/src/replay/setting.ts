// What a replay runs on: which clock, which crew and which promise.
import type { Compiled } from "../model/system";
import { type PromiseOptions, Promises } from "../rosters/promise";
import { checkShifts } from "../rosters/shifts";
import { Timetable } from "../rosters/timetable";
import { poolNotes } from "../simulation/dispatchers";
import { counted } from "../text/wording";
import { hoursNotes, type OrderStream } from "./order-stream";
import { openingShifts, RealDays } from "./real-days";
import { Rostered } from "./rostered";

export interface Setting {
  /** Its warnings and assumptions include those about the orders and the crew. */
  compiled: Compiled;
  stream: OrderStream;
  /** Set if the orders have a calendar, and there is a promise or a roster. */
  days?: RealDays;
  /** Set if the replay is in elapsed time. */
  rostered?: Rostered;
  /** Set if the orders' own working hours apply. */
  workingHours?: string;
  promise?: { text: string; allowed: Float64Array };
}

export function workingTimeSetting(compiled: Compiled, stream: OrderStream): Setting {
  const warnings = [...compiled.warnings, ...stream.warnings];
  const assumptions = [
    ...hoursNotes(stream),
    ...poolNotes(compiled.system),
    ...compiled.assumptions,
  ];
  return {
    compiled: { ...compiled, warnings, assumptions },
    stream,
    workingHours: stream.dates?.hours,
  };
}

/** `compiled` as pickers on a roster work it: pooled, unless the model says otherwise. */
export function underRoster(compiled: Compiled, mostAtOnce: number): Compiled {
  const { model, system, assumptions } = compiled;
  const crewed = { ...system, servers: mostAtOnce, dispatch: model.dispatch ?? "pool" };
  return { ...compiled, system: crewed, assumptions: [...poolNotes(crewed), ...assumptions] };
}

/** Says how many orders have no promise to keep. */
export function unpromised(allowed: Float64Array): string[] {
  const count = allowed.filter((time) => time === Infinity).length;
  if (count === 0) return [];
  return [
    `${counted(count, "order has", "orders have")} no due time, so being finished at all counts as on time. To give them one, set the option target or the option cutoff.`,
  ];
}

export const promisesOf = (stream: OrderStream, options: PromiseOptions): Promises =>
  new Promises(options, stream.classes, stream.dates?.real().due !== undefined);

/** `compiled` is from `withoutTraffic`. */
export function settingOf(
  compiled: Compiled,
  stream: OrderStream,
  options: PromiseOptions & { roster?: unknown },
): Setting {
  const { system } = compiled;
  const promises = promisesOf(stream, options);
  const text = promises.text(system.timeUnit ?? stream.dates?.timeUnit);
  const roster = options.roster === undefined ? undefined : checkShifts("roster", options.roster);
  const plain = workingTimeSetting(compiled, stream);
  if (!roster && !promises.isByClock) {
    if (promises.isEmpty) return plain;
    const allowed = Float64Array.from(stream.kindOf, (kind) =>
      promises.allowed(stream.classOf[kind], NaN, stream.unit),
    );
    const days = stream.dates && RealDays.of(stream, system);
    return { ...plain, days, promise: { text, allowed } };
  }
  const days = RealDays.of(stream, system, roster?.shifts);
  const shifts = roster?.shifts ?? openingShifts(days.times, system.servers);
  const rostered = new Rostered(days, new Timetable(shifts, days.clock));
  const allowed = promises.isEmpty ? undefined : days.allowed(promises, rostered.timetable);
  const warnings = [
    ...compiled.warnings,
    ...days.stream.warnings,
    ...(roster?.warnings ?? []),
    ...rostered.warnings(),
    ...(allowed && days.times.due ? unpromised(allowed) : []),
  ];
  return {
    compiled: { ...(roster ? underRoster(compiled, rostered.peak) : plain.compiled), warnings },
    stream: days.stream,
    days,
    rostered,
    workingHours: roster ? undefined : plain.workingHours,
    promise: allowed && { text, allowed },
  };
}
