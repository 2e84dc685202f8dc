// The public face of `sojourn/core`. What is exported here is kept for good.
export {
  capacity,
  compare,
  ComputationError,
  crossovers,
  defineModel,
  exponential,
  fitOrders,
  formatModel,
  independentStreams,
  InputError,
  limits,
  optimize,
  pairsModel,
  paperModel,
  parseModel,
  sensitivity,
  simulate,
  solve,
  sweep,
  sweepGrid,
  trace,
  withArrivalRate,
  withDiscipline,
  withLoad,
} from "./internal";

export type {
  Curve,
  CurveOptions,
  Distribution,
  InversionOptions,
  Inverted,
} from "./distribution/distribution";
export type { Estimate } from "./distribution/inverter";
export type { QueueLength } from "./distribution/queue-length";
export type { Problem } from "./input/errors";
export type { Source } from "./files/decode";
export type { Streams } from "./model/builders";
export type { DurationSpec } from "./model/durations";
export type { DeterministicSpec } from "./model/durations/deterministic";
export type { EmpiricalSpec } from "./model/durations/empirical";
export type { ErlangSpec } from "./model/durations/erlang";
export type { ExponentialSpec } from "./model/durations/exponential";
export type { GammaSpec } from "./model/durations/gamma";
export type { HyperexponentialSpec } from "./model/durations/hyperexponential";
export type { LognormalSpec } from "./model/durations/lognormal";
export type { TwoMomentsSpec } from "./model/durations/two-moments";
export type { UniformSpec } from "./model/durations/uniform";
export type {
  Batch,
  Counts,
  Discipline,
  ExactDiscipline,
  Model,
  Queue,
  QueueDiscipline,
} from "./model/model";
export type { Method } from "./mva";
export type { Complex } from "./numerics/complex";
export type { Capacity, CapacityOptions } from "./studies/capacity";
export type {
  Allocation,
  Lever,
  Optimization,
  OptimizeOptions,
  SampleGain,
} from "./optimize/optimization";
export type { SearchMethod } from "./optimize/search";
export type { Response, Sensitivity } from "./studies/sensitivity";
export type { Arrivals, TimeUnit } from "./orders/arrivals";
export type { Fit } from "./orders/fit";
export type { FitOptions, OrderOptions } from "./orders/options";
export type { DecimalMark } from "./orders/quantity";
export type { ProductOrders } from "./orders/read";
export type { Skipped } from "./orders/skipped";
export type { TableOptions } from "./orders/table-reader";
export type { DateOrder } from "./orders/timestamps";
export type { Policy } from "./model/labels";
export type { Phase, QueueSolution, Solution, SolveOptions } from "./solve/solution";
export type { SimulatedMean, SimulatedQueue, SimulatedSojourn } from "./simulation/estimates";
export type { Interval } from "./simulation/interval";
export type { SimulateOptions, Simulation } from "./simulation/simulate";
export type { Journey, Segment, Trace, TraceOptions } from "./simulation/trace";
export type { Axis, Range, Span } from "./studies/axis";
export type { CompareOptions, Comparison, Contender } from "./studies/compare";
export type { Crossover, Crossovers } from "./studies/crossovers";
export type { Measure } from "./input/measure";
export type { Grid, GridOptions, StudyOptions, Sweep, SweepOptions } from "./studies/sweep";
export type { Epoch } from "./transform/queue-lengths";
export type { Control, Progress } from "./work/work";
