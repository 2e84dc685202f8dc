// All that the other packages use of the core. It is built as one module, which `index.ts` draws
// the public part from, so that every package shares one copy. It may change in any release.
export * from "./input/checks";
export { ExactDistribution } from "./distribution/exact";
export * from "./input/errors";
export { tablesToCsv } from "./files/csv";
export { formatModel, parseModel, readJson } from "./files/model-file";
export { jobs } from "./threads/jobs";
export { enforce, limits } from "./input/limits";
export {
  defineModel,
  exponential,
  independentStreams,
  pairsModel,
  paperModel,
} from "./model/builders";
export * from "./model/edit";
export * from "./model/model";
export { modelJsonSchema } from "./model/schema";
export { compile, type Compiled } from "./model/system";
export * from "./numerics/arrays";
export { capacity, capacityWork } from "./studies/capacity";
export { optimize, optimizeWork } from "./optimize/optimize";
export { responseLabel, sensitivity, sensitivityWork } from "./studies/sensitivity";
export { fitOrders } from "./orders/fit";
export { checkOrderOptions } from "./orders/options";
export { columnsOf, readOrders } from "./orders/read";
export * from "./text/report";
export { POLICY_LABELS, policyOf } from "./model/labels";
export { modelReport } from "./model/model-report";
export { solve } from "./solve/solve";
export { SojournEstimates, withInterval } from "./simulation/estimates";
export { simulate, simulateWork } from "./simulation/simulate";
export { trace } from "./simulation/trace";
export { compare, compareWork } from "./studies/compare";
export { crossovers, crossoversWork } from "./studies/crossovers";
export { measureLabel, percentileLabel } from "./input/measure";
export { LOAD_LABEL, sweep, sweepGrid, sweepGridWork, sweepWork } from "./studies/sweep";
export * from "./text/wording";
export * from "./work/work";
