// The core's part of `sojourn/core`, which the `orders` workspace completes. What is exported here is kept for good.
export {
  baseStocks,
  boundary,
  calibrate,
  capacity,
  cheapestRoster,
  closedForm,
  compare,
  ComputationError,
  crossovers,
  defineModel,
  elevatorRoute,
  equalAisles,
  exponential,
  fewestServers,
  fillRates,
  formatModel,
  geometric,
  heavyTraffic,
  independentStreams,
  InputError,
  lightTraffic,
  limits,
  longSwitchovers,
  optimize,
  pairsModel,
  paperModel,
  parseModel,
  replay,
  sensitivity,
  simulate,
  solve,
  sweep,
  sweepGrid,
  trace,
  travelOnLine,
  travelOnLoop,
  withArrivalRate,
  withDiscipline,
  withLoad,
} from "./internal";

export type { LightTraffic } from "./asymptotics/light-traffic";
export type { Limit, Regime } from "./asymptotics/limit";
export type { CalibrateOptions } from "./calibration/calibrate";
export type { Prediction, Predictions } from "./calibration/judgement";
export type { Calibration, FittedTime, OtherCrew } from "./calibration/result";
export type {
  Curve,
  CurveOptions,
  Distribution,
  InversionOptions,
  Inverted,
} from "./distribution/distribution";
export type { JointLengths } from "./distribution/joint-lengths";
export type { Estimate } from "./distribution/point";
export type { QueueLength } from "./distribution/queue-length";
export type { Source } from "./files/decode";
export type { BoundaryOptions } from "./formulas/boundary";
export type { Boundary, LoadRange } from "./formulas/boundary-result";
export type { ClosedForm } from "./formulas/closed-form";
export type { FormulaOptions } from "./formulas/derivation";
export type { Formula, LoadFormula } from "./formulas/load-formula";
export type { Problem } from "./input/errors";
export type { BatchTime, Measure } from "./input/measure";
export type { ArrivalsSpec, ProfileSpec, RenewalSpec } from "./model/arrivals";
export type { AnyBatch } from "./model/batches";
export type { Batch, Counts } from "./model/batches/listed";
export type { SizeSpec } from "./model/batches/sizes";
export type { SpreadBatch } from "./model/batches/spread";
export type { Streams } from "./model/builders";
export type { AnyDurationSpec, DurationSpec } from "./model/durations";
export type { DeterministicSpec } from "./model/durations/deterministic";
export type { EmpiricalSpec } from "./model/durations/empirical";
export type { ErlangSpec } from "./model/durations/erlang";
export type { ExponentialSpec } from "./model/durations/exponential";
export type { GammaSpec } from "./model/durations/gamma";
export type { HyperexponentialSpec } from "./model/durations/hyperexponential";
export type { LognormalSpec } from "./model/durations/lognormal";
export type { ParetoSpec } from "./model/durations/pareto";
export type { PhaseTypeSpec } from "./model/durations/phase-type";
export type { TwoMomentsSpec } from "./model/durations/two-moments";
export type { UniformSpec } from "./model/durations/uniform";
export type { AnyPolicy, Policy, PolicyOf } from "./model/labels";
export type {
  AnyDiscipline,
  AnyModel,
  AnyQueue,
  AnyQueueDiscipline,
  AnyStop,
  Discipline,
  Dispatch,
  ExactDiscipline,
  Model,
  ModelInput,
  Priority,
  Queue,
  QueueDiscipline,
  Routing,
  ServiceOrder,
  Stop,
} from "./model/model";
export type {
  BatchView,
  Customer,
  CustomPolicy,
  PolicyOptions,
  PolicyView,
  QueueView,
} from "./model/policies/policy";
export type { Aisles, LineOptions, LoopOptions } from "./model/warehouse";
export type { Method } from "./mva";
export type { Complex } from "./numerics/complex";
export type {
  Allocation,
  AnyLever,
  BeforeAndAfter,
  Lever,
  MovesGain,
  Optimization,
  OptimizeOptions,
  SampleGain,
} from "./optimize/optimization";
export type { SearchMethod } from "./optimize/search";
export type {
  Arrivals,
  Compaction,
  Fit,
  OrderLog,
  ProductOrders,
  SampleOrder,
  Skipped,
} from "./replay/order-sources";
export type { Backlog, Period, ReplayedDay, ReplayedHour } from "./replay/periods";
export type { ReplayedOrders, TimedOrder } from "./replay/order-stream";
export type { ReplayOptions } from "./replay/replay";
export type { OrderTime } from "./replay/order-times";
export type { Replay, ReplayedClass, ReplayedTime } from "./replay/result";
export type { DatedHour } from "./replay/rostered";
export type { Deadline, PromiseOptions } from "./rosters/promise";
export type { OfferedShift, Shift } from "./rosters/shifts";
export type { CrewHour } from "./simulation/hourly";
export type { OnTime, OnTimeShare } from "./simulation/on-time";
export type { WeekEstimates, WeekHour } from "./simulation/week-estimates";
export type { WeekOptions } from "./simulation/weekly-system";
export type { SteadyState, TimeSummary } from "./replay/steady-state";
export type { Interval, SimulatedMean } from "./simulation/interval";
export type { SimulatedLength, SimulatedQueue } from "./simulation/queue-estimates";
export type { SimulateOptions } from "./simulation/simulate";
export type { SimulatedClass, SimulatedKinds, Simulation } from "./simulation/simulation";
export type { SimulatedSojourn } from "./simulation/time-estimates";
export type { Journey, Segment, Trace, TraceOptions } from "./simulation/trace";
export type { ClassSolution, Phase, QueueSolution, Solution, SolveOptions } from "./solve/solution";
export type { RosterOptions } from "./staffing/cheapest-roster";
export type { Absence, CheapestRoster, HeldOutRoster, RosterVerdict } from "./staffing/result";
export type { BaseStockOptions, BaseStocks } from "./stock/base-stocks";
export type { FillRates } from "./stock/fill-rates";
export type { Answer, Basis } from "./studies/answer";
export type { Asymptotes } from "./studies/asymptotes";
export type { Axis, Range, Span } from "./studies/axis";
export type { Capacity, CapacityOptions } from "./studies/capacity";
export type { CompareOptions, Comparison, Contender } from "./studies/compare";
export type { Crossover, CrossoverOptions, Crossovers } from "./studies/crossovers";
export type { Response } from "./studies/derivatives";
export type { Rivals } from "./studies/rivals";
export type { ReplayingOptions, SamplingOptions } from "./studies/sampling";
export type { StaffingOptions } from "./studies/servers";
export type { Staffing, StaffingTrial } from "./studies/staffing";
export type { AnyMeasure, Judged, MeasureFunction, ObjectiveOptions } from "./studies/objective";
export type { Sensitivity, SensitivityOptions } from "./studies/sensitivity";
export type { Grid, GridOptions } from "./studies/grid";
export type { StudyOptions, Sweep, SweepOptions } from "./studies/sweep";
export type { Timed, TimeUnit } from "./text/units";
export type { Epoch } from "./transform/queue-lengths";
export type { Control, Progress } from "./work/work";
