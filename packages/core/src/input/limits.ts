import { reject } from "./errors";

/** The largest inputs each method accepts. Past them it refuses before allocating. */
export const limits = Object.freeze({
  queues: 2_000,
  stops: 4_000,
  /** A gate's lead, in whole cycles. */
  leadCycles: 4,
  batches: 200_000,
  classes: 32,
  /** Batches given by a size. */
  spreadBatches: 200,
  /** A spread batch's size, or its mean size. */
  size: 1_000_000,
  /** Probabilities of a listed size. */
  listedSizes: 1_000,
  /** Non-zero counts over all batches. */
  batchEntries: 2_000_000,
  /** Customers of one queue in one batch. */
  count: 1_000_000,
  /** Values of an empirical duration, or branches of a hyperexponential one. */
  durationValues: 100_000,
  /** Phases of a phase-type duration. */
  phases: 50,
  /** Its mean number of jumps, in a simulation. */
  phaseJumps: 1_000,
  profileSteps: 100_000,
  servers: 1_000,
  /** Servers × stops, in a simulation. */
  simulatedStops: 200_000,
  time: 1e18,
  /** Above this load, its floating-point rounding changes the sixth digit of every answer. */
  load: 1 - 1e-9,
  /** Unknowns of mean value analysis: about stops × queues, and more with long leads. */
  meanUnknowns: 10_000_000,
  /** The largest plain cycle, in queues, for the dense solve; a route may have as many unknowns. */
  denseQueues: 50,
  /** Unknowns of mean value analysis in a closed form: as many as a plain cycle of ten queues has. */
  formulaUnknowns: 120,
  /** Digits of a coefficient in a closed form, as estimated beforehand. */
  formulaDigits: 3_000,
  momentOrder: 10,
  /** Queues² × (non-zero counts + 10 × queues): the cost of one cycle of the recursions. */
  momentWork: 1e9 as number,
  /** The largest plain cycle, in queues, that gets variances even beyond `momentWork`. */
  varianceQueues: 250,
  distributionWork: 1e10 as number,
  distributionLoad: 0.9999,
  queueLength: 100_000,
  /** The highest count in a joint law of queue lengths, and the values of the PGF that it may need. */
  jointLength: 1_000,
  jointPoints: 500_000,
  /** Points of a sweep, a grid or a curve. */
  points: 250_000,
  /** Customers in one simulation, warm-up included. */
  simulatedCustomers: 1e11,
  simulatedSwitchovers: 3e10,
  /** Batches present at once in a simulation. */
  simulatedBacklog: 10_000_000,
  /** Customers waiting at one queue or for one cart, when they are stored individually. */
  simulatedWaiting: 50_000_000,
  /** Orders × replications. */
  replayedOrders: 40_000_000,
  rosterRows: 20_000,
  /** Shifts on offer to the search for a roster. */
  offeredShifts: 2_000,
  traceSegments: 200_000,
  modelFileBytes: 64 * 2 ** 20,
  modelFileNesting: 16,
  orderLines: 20_000_000,
  orderRowBytes: 2 ** 20,
  /** A workbook or an archive as it is stored, and the texts that a workbook's cells share. */
  workbookBytes: (256 * 2 ** 20) as number,
  /** A workbook or an archive after decompression. */
  unpackedBytes: 1_500_000_000,
  /** An xls workbook, which cannot stream. */
  oldWorkbookBytes: 64 * 2 ** 20,
  products: 200_000,
});

export type Limit = keyof typeof limits;

export function enforce(limit: Limit, field: string, value: number, remedy: string): void {
  if (value <= limits[limit]) return;
  const spell = (x: number): string => x.toLocaleString("en-US", { maximumFractionDigits: 15 });
  reject(
    field,
    `is ${spell(value)}, above the limit of ${spell(limits[limit])} (limits.${limit}). ${remedy}`,
  );
}
