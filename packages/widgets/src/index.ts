// The public exports of `sojourn/widgets`. None may be removed.
export {
  button,
  checkbox,
  display,
  dropdown,
  explore,
  Figure,
  figureWidget,
  fileUpload,
  hbox,
  html,
  image,
  interact,
  intSlider,
  label,
  logSlider,
  numberBox,
  output,
  plotCalibration,
  plotDistribution,
  plotFormula,
  plotGrid,
  plotMoves,
  plotQueues,
  plotReplay,
  plotRing,
  plotRoster,
  plotSensitivity,
  plotSeries,
  plotSweep,
  plotTrace,
  progress,
  radioButtons,
  slider,
  table,
  tabs,
  textBox,
  toCSV,
  toggle,
  toggleButtons,
  toLatex,
  vbox,
} from "./internal";

export type {
  Button,
  ImageProps,
  SwitchProps,
  TextProps,
  UploadedFile,
  UploadProps,
} from "./controls/basic";
export type { BoxProps, TabsProps } from "./controls/boxes";
export type { FigureClick, FigureWidget } from "./controls/figure-widget";
export type { ControlSpec, Interaction, ShowOptions, ValueOf, Values } from "./controls/interact";
export type { Bounded, NumberProps, ProgressProps, SliderProps } from "./controls/numbers";
export type { Output } from "./controls/output";
export type { Options, SelectionInput, SelectionProps } from "./controls/selection";
export type { AnyWidget, Change, Described, Live, Widget } from "./controls/types";
export type { DataTable } from "./display/table";
export type { ExplorerMeasure, ExplorerTab } from "./explorer/views";
export type { ExploreOptions, Explorer } from "./explorer/explore";
export type { DistributionPlotOptions, DistributionView } from "./figures/distribution";
export type {
  Attributes,
  FigureSpec,
  PlotOptions,
  Series,
  SeriesPlotOptions,
} from "./figures/figure";
export type { FormulaPlotOptions } from "./figures/formula";
export type { Length, SaveOptions } from "./platform";
export type { PrintOptions } from "./figures/print";
export type { ReplayPlotOptions, ReplayView } from "./figures/replay";
export type { SweepPlotOptions } from "./figures/sweep";
export type { TracePlotOptions } from "./figures/trace";
export type { CsvOptions, LatexOptions } from "./display/export";
