import { checkOptions, checkWhole } from "../input/checks";
import { enforce } from "../input/limits";
import type { Arrival } from "../model/batches/kind";
import { classNames, classOrder } from "../model/classes";
import type { ModelInput } from "../model/model";
import type { PolicyOptions } from "../model/policies/policy";
import type { PlannedStop } from "../model/route";
import { compile } from "../model/system";
import { type Report, reportable } from "../text/report";
import { Clock } from "./clock";
import { feed } from "./feed";
import { sharedStream } from "./random";
import type { Activity, Observer, Recorder } from "./recorder";
import { enforceServers } from "./run";
import { checkSeed } from "./simulate";
import { asTime, type Timed, unitOf } from "../text/units";

export interface TraceOptions extends PolicyOptions {
  /** 1 by default. */
  seed?: number;
  /** How many batches to follow. 8 by default. */
  batches?: number;
  /** Batches that arrive before the trace starts. 1,000 by default. */
  warmup?: number;
}

/** A stretch of the server's time. While "idle" it runs empty cycles too short to record, unless it is `waiting`. */
export interface Segment {
  activity: "visit" | "switchover" | "idle";
  /** Set where an idle server stands still at `queue`. */
  waiting?: true;
  /** The queue visited, or just left. */
  queue: number;
  /** For a switch-over, the queue that it leads to. */
  to?: number;
  start: number;
  end: number;
}

/** One batch, from its arrival until its last customer is served. */
export interface Journey {
  /** Set if it has one. */
  class?: string;
  arrival: number;
  departure: number;
  /** When it is dropped off. `trace` always sets it. */
  delivery?: number;
  /** The service of each of its customers, in order. */
  services: { queue: number; start: number; end: number }[];
}

/** A timeline, with time 0 at the start of its first segment. */
export interface Trace extends Timed {
  queues: string[];
  /** Set if batches have classes. With priorities, the most urgent is first. */
  classes?: string[];
  segments: Segment[];
  batches: Journey[];
}

/** Keeps what happens from the arrival of the first followed batch until all are delivered. */
class Tracer implements Recorder, Observer {
  readonly segments: Segment[] = [];
  readonly journeys: Journey[] = [];
  private readonly byNumber = new Map<number, Journey>();
  private open: number;
  private events = 0;
  complete = false;

  constructor(
    private readonly stops: readonly PlannedStop[],
    private readonly classes: readonly string[],
    private readonly first: number,
    private readonly count: number,
  ) {
    this.open = count;
  }

  arrived(batch: number, { class: index }: Arrival, arrival: number): void {
    if (batch >= this.first && this.journeys.length < this.count) {
      this.journeys.push({
        ...(index >= 0 && { class: this.classes[index] }),
        arrival,
        departure: NaN,
        services: [],
      });
      this.byNumber.set(batch, this.journeys.at(-1)!);
    }
  }

  served(queue: number, batch: number, wait: number, service: number): void {
    const journey = this.byNumber.get(batch);
    if (!journey) return;
    this.countEvent();
    journey.services.push({
      queue,
      start: journey.arrival + wait,
      end: journey.arrival + wait + service,
    });
  }

  delivered(batch: number, sojourn: number, delivery: number): void {
    const journey = this.byNumber.get(batch);
    if (!journey) return;
    journey.departure = journey.arrival + sojourn;
    journey.delivery = journey.arrival + delivery;
    this.open--;
  }

  moved(activity: Activity, stop: number, start: number, end: number, to?: number): void {
    if (this.complete) return;
    // Until a followed batch arrives, only the segments that it may arrive in are worth keeping.
    if (this.journeys.length === 0) this.segments.splice(0, this.segments.length - 1);
    else this.countEvent();
    const { queue } = this.stops[stop];
    const heading = to !== undefined && { to: this.stops[to].queue };
    const doing: Pick<Segment, "activity" | "waiting"> =
      activity === "waiting" ? { activity: "idle", waiting: true } : { activity };
    this.segments.push({ ...doing, queue, ...heading, start, end });
    this.complete = this.open === 0;
  }

  private countEvent(): void {
    enforce("traceSegments", "The length of the trace", ++this.events, "Follow fewer batches.");
  }
}

function traceReport({ queues, classes, batches, timeUnit }: Trace): Report {
  const rows = batches.map(({ class: name, arrival, departure, delivery, services }, k) => [
    k + 1,
    ...(classes ? [name] : []),
    asTime(arrival, timeUnit),
    services.length,
    queues[services.at(-1)!.queue],
    asTime(departure - arrival, timeUnit),
    asTime(delivery! - arrival, timeUnit),
  ]);
  return {
    tables: [
      {
        columns: [
          "Batch",
          ...(classes ? ["Class"] : []),
          "Arrival",
          "Customers",
          "Last queue",
          timeUnit ? "Completion time" : "Sojourn time",
          "Delivery time",
        ],
        rows,
      },
    ],
  };
}

/**
 * Simulates a short stretch, and records every visit, switch-over and service of the first server.
 *
 * @param model - Any stable model.
 * @param options - The `batches` to follow (8), those that arrive before them (`warmup`, 1,000), the `seed` (1), and a `policy` of your own.
 * @throws InputError if the model or an option is invalid, or the trace would be too long.
 * @example
 * plotTrace(trace(paperModel("a"), { batches: 5 }));
 */
export function trace(model: ModelInput, options: TraceOptions = {}): Trace {
  checkOptions(options, ["seed", "batches", "warmup", "policy"]);
  const { system } = compile(model, options.policy);
  enforceServers(system);
  const warmup = checkWhole("warmup", options.warmup ?? 1000, 0, 1e7);
  const names = classNames(system);
  const tracer = new Tracer(
    system.stops,
    names,
    warmup,
    checkWhole("batches", options.batches ?? 8, 1),
  );
  const streams = sharedStream(checkSeed(options.seed));
  const clock = new Clock(system, streams, tracer, { observer: tracer });
  const feedUntil = feed(system, streams, clock);
  while (!tracer.complete) feedUntil(clock.arrivals + 1);

  const segments = tracer.segments.filter(({ end }) => end >= tracer.journeys[0].arrival);
  const origin = segments[0].start;
  const shifted = <T extends { start: number; end: number }>(span: T): T => ({
    ...span,
    start: span.start - origin,
    end: span.end - origin,
  });
  const result: Trace = {
    ...unitOf(system),
    queues: [...system.names],
    ...(names.length > 0 && { classes: classOrder(names, system).map((k) => names[k]) }),
    segments: segments.map(shifted),
    batches: tracer.journeys.map(({ arrival, departure, delivery, services, ...rest }) => ({
      ...rest,
      arrival: arrival - origin,
      departure: departure - origin,
      delivery: delivery! - origin,
      services: services.map(shifted),
    })),
  };
  return reportable(result, () => traceReport(result));
}
