// What the kernel and the command use of this package. It is built as one module, from which
// `index.ts` re-exports the public part, so that all share one copy. It may change in any release.
export {
  button,
  checkbox,
  fileUpload,
  html,
  image,
  label,
  textBox,
  toggle,
} from "./controls/basic";
export { hbox, tabs, vbox } from "./controls/boxes";
export { figureWidget } from "./controls/figure-widget";
export { interact } from "./controls/interact";
export { intSlider, logSlider, numberBox, progress, slider } from "./controls/numbers";
export { output } from "./controls/output";
export { dropdown, radioButtons, toggleButtons } from "./controls/selection";
export { isOnShow, serveWidgetStates } from "./controls/widget";
export { bundleOf, display, partsOf, reportFor } from "./display/display";
export { describeError, Interrupted } from "./display/errors";
export { escapeHtml } from "./display/html";
export { explorerHtml, figureHtml, pageHtml } from "./display/page";
export { table } from "./display/table";
export { MOST_UPLOAD_BYTES } from "./explorer/contract";
export { Engine } from "./explorer/engine";
export { explore } from "./explorer/explore";
export { compileForExplorer, optionsFrom } from "./explorer/settings";
export { computeWorker } from "./explorer/compute/worker";
export { plotDistribution } from "./figures/distribution";
export { Figure, plotSeries } from "./figures/figure";
export { plotGrid } from "./figures/grid";
export { checkFigureFile, type FigureFile } from "./figures/file";
export { plotMoves } from "./figures/moves";
export { plotQueues, plotRing } from "./figures/queues";
export { plotCalibration } from "./figures/calibration";
export { plotReplay } from "./figures/replay";
export { plotRoster } from "./figures/roster";
export { plotSensitivity } from "./figures/sensitivity";
export { plotFormula } from "./figures/formula";
export { plotSweep } from "./figures/sweep";
export { plotTrace } from "./figures/trace";
export * from "./host";
export * from "./platform";
export * from "./protocol/mime";
export * from "./protocol/json";
export { toCSV, toLatex } from "./display/export";
