// All that the other packages use of the core. It is built as one module, which `index.ts` draws
// the public part from, so that every package shares one copy. It may change in any release.
export { heavyTraffic, longSwitchovers } from "./asymptotics/fluid-limits";
export { lightTraffic } from "./asymptotics/light-traffic";
export { REGIMES } from "./asymptotics/limit";
export { calibrate, calibrateWork } from "./calibration/calibrate";
export { ExactDistribution } from "./distribution/exact";
export { spelledOut, tablesToCsv } from "./files/csv";
export { Decoder, joinBytes, type Source } from "./files/decode";
export { csvOf, latexOf } from "./files/export";
export { formatModel, parseModel, readJson } from "./files/model-file";
export { boundary, boundaryWork } from "./formulas/boundary";
export { closedForm, closedFormWork } from "./formulas/closed-form";
export * from "./input/checks";
export * from "./input/errors";
export { enforce, limits } from "./input/limits";
export * from "./input/measure";
export type { ProfileSpec } from "./model/arrivals";
export type { Sparse } from "./model/batches/by-queue";
export { NO_CLASS } from "./model/batches/kind";
export * from "./model/batches/patterns";
export {
  defineModel,
  exponential,
  independentStreams,
  pairsModel,
  paperModel,
} from "./model/builders";
export type { AnyDurationSpec, DurationSpec } from "./model/durations";
export * from "./model/edit";
export {
  POLICY_LABELS,
  policyOf,
  policyOfSlots,
  slotsByQueue,
  slotsLabel,
  stopName,
} from "./model/labels";
export * from "./model/model";
export { durationLabel, modelReport } from "./model/model-report";
export type { Slot } from "./model/route";
export { prioritiesOf } from "./model/shorthand";
export { withServiceTimes, withSwitchoverTimes } from "./model/scaling";
export { modelJsonSchema } from "./model/schema";
export {
  compile,
  type Compiled,
  demandOf,
  type Draft,
  draftOf,
  isExact,
  obstacleOf,
  revise,
  totalRate,
  workOf,
} from "./model/system";
export { validateDuration } from "./model/validate";
export * from "./model/warehouse";
export * from "./numerics/arrays";
export { gainsTable, movesTable } from "./optimize/optimization";
export { optimize, optimizeWork } from "./optimize/optimize";
export type * from "./replay/order-sources";
export { constantCrew } from "./replay/real-days";
export { withQueuesRenamed } from "./replay/renamed";
export { replay, replayWork } from "./replay/replay";
export { hourLabel } from "./replay/report";
export * from "./rosters/cells";
export * from "./rosters/local-time";
export * from "./rosters/shifts";
export * from "./replay/sequence";
export { meanCell, withInterval } from "./simulation/interval";
export { onTimeCell } from "./simulation/on-time";
export { sampleWork, simulate, simulateWork } from "./simulation/simulate";
export { TimeEstimates } from "./simulation/time-estimates";
export { trace } from "./simulation/trace";
export { solve } from "./solve/solve";
export { cheapestRoster, cheapestRosterWork } from "./staffing/cheapest-roster";
export { baseStocks } from "./stock/base-stocks";
export { fillRates } from "./stock/fill-rates";
export { timesIn } from "./studies/answer";
export { capacity, capacityWork } from "./studies/capacity";
export { compare, compareWork } from "./studies/compare";
export { crossovers, crossoversWork } from "./studies/crossovers";
export { asMeasured, excessOver, labelOf } from "./studies/objective";
export { rivalLabel } from "./studies/rivals";
export { judge, type Judgement } from "./studies/judge";
export { responseLabel, sensitivity, sensitivityWork } from "./studies/sensitivity";
export { fewestServers, fewestServersWork } from "./studies/servers";
export { sweepGrid, sweepGridWork } from "./studies/grid";
export { loadLabel, sweep, sweepWork } from "./studies/sweep";
export * from "./text/report";
export * from "./text/units";
export * from "./text/wording";
export { jobs } from "./threads/jobs";
export { isLong, now, Pace, progressLabel, roughly } from "./work/pace";
export type * from "./work/threads";
export * from "./work/work";

// For tests of the parts themselves.
export { Band } from "./distribution/band";
export { splitByClass } from "./model/classes";
export { createDuration } from "./model/durations";
export { FourierSums } from "./distribution/fourier";
export { roughnessOf } from "./distribution/roughness";
export { PolynomialTracker } from "./model/batches/polynomial-tracker";
export { ComplexArithmetic } from "./numerics/complex-arithmetic";
export { solveFixedPoint } from "./numerics/gmres";
export { piecesBetweenRoots } from "./numerics/real-roots";
export { treeOf } from "./numerics/product-tree";
export { fitFractions, fractionsAt } from "./numerics/rational-fit";
export { findBoundary } from "./studies/boundary";
export { seriesTerms } from "./transform/moments";
export { Transform } from "./transform/transform";
export { whyInfinite } from "./model/heavy-tails";
