import type { Trace } from "@sojourn/core";
import {
  batchWords,
  checkOptions,
  checkWhole,
  indices,
  ofClass,
  quote,
  reject,
  timeText,
} from "@sojourn/core/internal";
import { type Attributes, axisTitled, type Figure, type PlotOptions, titledFigure } from "./figure";
import { ACCENT, LIGHT, NEUTRAL, plain, seriesStyle, thinned, tickLabel } from "./style";
import { timeAxis } from "./time-axis";

export interface TracePlotOptions extends PlotOptions {
  /** The index of the batch to follow. By default a typical one of those that span most queues. */
  batch?: number;
}

type Span = { queue: number; to?: number; start: number; end: number };

function typicalBatch({ batches }: Trace): number {
  const spread = batches.map(({ services }) => new Set(services.map(({ queue }) => queue)).size);
  const widest = spread.reduce((most, queues) => Math.max(most, queues));
  const took = (k: number): number => batches[k].departure - batches[k].arrival;
  const candidates = indices(batches.length)
    .filter((k) => spread[k] === widest)
    .sort((a, b) => took(a) - took(b));
  return candidates[candidates.length >> 1];
}

/**
 * Plots the server's timeline with one batch's journey, as in the paper's Figures 1 and 2.
 * @param trace - The result of `trace`.
 * @param options - `batch` is the index of the batch to follow. By default, a typical one.
 * @throws InputError if `trace` is anything else, or an option is unknown or out of range.
 */
export function plotTrace(trace: Trace, options: TracePlotOptions = {}): Figure {
  checkOptions(options, ["title", "batch"]);
  if (!trace?.segments) reject("trace", `is ${quote(trace)}. Give the result of trace(model).`);
  const { queues, classes = [], segments, batches, timeUnit } = trace;
  const said = (time: number): string => timeText(time, timeUnit, 4);
  const chosen = checkWhole("batch", options.batch ?? typicalBatch(trace), 0, batches.length - 1);
  const { class: own, arrival, departure, delivery, services } = batches[chosen];
  const margin = 0.5 * (departure - arrival) || 1;
  const range = [
    Math.max(0, arrival - margin),
    Math.min(segments.at(-1)!.end, Math.max(departure + margin, delivery ?? 0)) + margin / 10,
  ];

  const bars = (name: string, spans: readonly Span[], color: string): Attributes => ({
    type: "bar",
    orientation: "h",
    name,
    base: spans.map(({ start }) => start),
    x: spans.map(({ start, end }) => end - start),
    y: spans.map(({ queue }) => queue),
    width: 0.5,
    marker: { color, line: { color, width: 1.5 } },
    hovertext: spans.map(
      ({ queue, start, end }) => `${plain(queues[queue])}: ${said(start)} to ${said(end)}`,
    ),
    hoverinfo: "text+name",
  });
  const of = (activity: string): Span[] =>
    segments.filter((segment) => (segment.waiting ? "waiting" : segment.activity) === activity);
  const path = (
    name: string,
    spans: Span[],
    next: (span: Span) => number,
    dash: string,
  ): Attributes => ({
    type: "scatter",
    mode: "lines",
    name,
    x: spans.flatMap(({ start, end }) => [start, end, null]),
    y: spans.flatMap((span) => [span.queue, next(span), null]),
    line: { color: LIGHT.muted, width: 1.2, dash },
    hoverinfo: "skip",
  });
  const marks = (
    name: string,
    time: number,
    at: number[],
    symbol: string,
    size: number,
    color: string,
  ): Attributes => ({
    type: "scatter",
    mode: "markers",
    name,
    x: at.map(() => time),
    y: at,
    marker: { symbol, size, color, line: { color: LIGHT.paper, width: 1 } },
    hoverinfo: "x+name",
  });
  // The switch-over that ends as the batch is delivered, up to rounding.
  const dropOff =
    delivery === undefined
      ? undefined
      : of("switchover").find(({ end }) => end >= delivery * (1 - 1e-12));
  const joined = [...new Set(services.map(({ queue }) => queue))];
  const nextQueue = ({ queue, to }: Span): number => to ?? (queue + 1) % queues.length;
  const standing = (name: string, spans: Span[], dash: string): Attributes[] =>
    spans.length > 0 ? [path(name, spans, ({ queue }) => queue, dash)] : [];
  // The services of the other followed batches, where they have classes to show.
  const byClass = classes.map((name, k) => {
    const others = batches.filter((batch, at) => batch.class === name && at !== chosen);
    return bars(
      plain(name),
      others.flatMap((batch) => batch.services),
      seriesStyle(k).color,
    );
  });
  const visits = of("visit").filter(({ start, end }) => end > start);
  // A long name would leave the legend too few columns for the classes.
  const noun = plain(batchWords(trace)[0]);
  const isWarehouse = timeUnit !== undefined && !trace.batchName;
  const shortName = `This ${noun}`;
  const longName = `The ${noun}'s ${isWarehouse ? "picks" : "customers"}`;
  const data = [
    path(isWarehouse ? "Walk" : "Switch-over", of("switchover"), nextQueue, "solid"),
    ...standing("Empty cycles", of("idle"), "dot"),
    ...standing("Waiting", of("waiting"), "dash"),
    bars("Visit", visits, NEUTRAL),
    ...byClass,
    bars(classes.length > 0 ? shortName : longName, services, ACCENT),
    marks("Its arrival", arrival, joined, "triangle-right", 12, ACCENT),
    marks("Its end", departure, [services.at(-1)!.queue], "diamond", 11, LIGHT.ink),
    ...(dropOff ? [marks("Its delivery", delivery!, [dropOff.to!], "square", 10, LIGHT.ink)] : []),
  ];
  const took =
    `${timeUnit ? "Completion" : "Sojourn"} time ${said(departure - arrival)}` +
    (dropOff ? `, delivery time ${said(delivery! - arrival)}` : "");
  const labelled = thinned(indices(queues.length), 16);
  const layout = {
    barmode: "overlay",
    xaxis: axisTitled("Time", {
      range,
      showgrid: false,
      ...timeAxis(timeUnit, [segments.at(-1)!.end], { span: range[1] - range[0] }),
    }),
    yaxis: axisTitled("Queue", {
      tickvals: labelled,
      ticktext: labelled.map((i) => tickLabel(queues[i])),
      wholeNames: queues.map(plain),
      range: [queues.length - 0.5, -0.6 - 0.08 * queues.length],
      automargin: true,
    }),
    shapes: [
      {
        type: "rect",
        layer: "below",
        x0: arrival,
        x1: departure,
        yref: "paper",
        y0: 0,
        y1: 1,
        fillcolor: ACCENT,
        opacity: 0.1,
        line: { width: 0 },
      },
    ],
    annotations: [
      {
        x: (arrival + departure) / 2,
        yref: "paper",
        y: 1,
        yanchor: "top",
        showarrow: false,
        text: plain(ofClass(took, own)),
      },
    ],
  };
  const words = [
    `A timeline of the server. ${ofClass(`A batch of ${services.length}`, own)} arrives at ${said(arrival)}. ${took}.`,
  ];
  const figure = titledFigure(options.title, { data, layout, words });
  // With classes, the legend takes two or three rows.
  return classes.length > 0
    ? figure.withLayout({ margin: { t: (figure.layout.margin as { t: number }).t + 36 } })
    : figure;
}
