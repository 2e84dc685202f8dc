import { type BatchTime, timeName } from "../input/measure";
import type { AnyModel } from "../model/model";
import type { Shift } from "../rosters/shifts";
import { type Interval, withInterval } from "../simulation/interval";
import type { Cell, Report, Table } from "../text/report";
import { asTime, timeText, type TimeUnit } from "../text/units";
import { counted, listOf } from "../text/wording";
import type { Prediction, Predictions } from "./judgement";

/** A fitted mean time, with its 95% interval, and what the model had before. */
export interface FittedTime {
  mean: number;
  interval: Interval;
  before: number;
}

/** Another crew, with the times that suit it best. */
export interface OtherCrew {
  /** Such as "2 pickers", or "one fewer on every shift". */
  crew: string;
  pick: number;
  walk: number;
  /** How it explains the earlier days, beside the crew that was given. */
  fit: "worse" | "as-good" | "better";
}

export interface Calibration extends Predictions {
  /** The given model, with the fitted times. */
  model: AnyModel;
  method: "completions" | "scans";
  of: BatchTime;
  timeUnit: TimeUnit;
  /** One customer's service time, over all the orders. */
  pick: FittedTime;
  /** The time to walk one round of the route. */
  walk: FittedTime;
  /** The days that the fit used, and those that it is judged on, with their observed orders. */
  fitted: { days: string; orders: number };
  judged: { days: string; orders: number };
  verdict: "fits" | "does-not-fit" | "inconclusive";
  /** The verdict in plain words. */
  summary: string;
  /** Empty for scans, which show the crew. */
  otherCrews: OtherCrew[];
  /** Set for scans: the roster as worked, by date. */
  roster?: Shift[];
  warnings: readonly string[];
  assumptions: readonly string[];
}

/** With fewer later orders, or a median that is less sure than this, agreement proves little. */
const [FEWEST_JUDGED, WIDEST_MEDIAN] = [50, 0.3];

export function verdictOn(
  { percentiles, hours, sizes }: Predictions,
  judged: Calibration["judged"],
  unit: TimeUnit,
  isHeldOut: boolean,
): Pick<Calibration, "verdict" | "summary"> {
  const named = [
    ...percentiles.map((one) => ({ ...one, name: `the ${one.label}` })),
    ...hours.map((one) => ({ ...one, name: `the median at ${one.label}` })),
    ...sizes.map((one) => ({ ...one, name: `the median of orders of size ${one.label}` })),
  ];
  const text = ({ name, observed, predicted }: (typeof named)[number]): string =>
    `${name} was ${timeText(observed, unit)} against ${timeText(predicted, unit)} predicted`;
  const apart = ({ observed, predicted }: Prediction): number =>
    Math.abs(Math.log(observed / predicted));
  const misses = named.filter(({ agrees }) => !agrees).sort((a, b) => apart(b) - apart(a));
  const where = `the ${counted(judged.orders, "order")} of ${judged.days}`;
  if (misses.length > 0) {
    return {
      verdict: "does-not-fit",
      summary: `The model does not explain ${where}. ${misses.length} of ${named.length} figures are off: ${listOf(misses.slice(0, 2).map(text), "and")}. Check the crew and its breaks, the cart and the discipline, and whether orders wait for something else.`,
    };
  }
  const median = named[percentiles.findIndex(({ probability }) => probability === 0.5)];
  const isVague = median.interval.high > (1 + WIDEST_MEDIAN) * median.predicted;
  if (!isHeldOut || judged.orders < FEWEST_JUDGED || isVague) {
    const why = !isHeldOut
      ? "the fit saw them too"
      : isVague
        ? "its predictions vary too much for that to prove it"
        : "they are too few to prove it";
    return {
      verdict: "inconclusive",
      summary: `Nothing in ${where} contradicts the model, but ${why}. Judge it on more days.`,
    };
  }
  const tail = named[percentiles.length - 1];
  return {
    verdict: "fits",
    summary: `The model explains ${where}, which the fit did not see: ${text(median)}, and ${text(tail)}.`,
  };
}

const FITS = { worse: "worse", "as-good": "as well", better: "better" };
const VERDICTS = { fits: "fits", "does-not-fit": "does not fit", inconclusive: "inconclusive" };

export function calibrationReport(result: Calibration): Report {
  const { timeUnit: unit, fitted, judged, otherCrews, roster } = result;
  const time = (value: number, interval?: Interval): Cell =>
    asTime(interval ? withInterval(value, interval) : value, unit);
  const compared = (title: string, heading: string, rows: readonly Prediction[]): Table[] =>
    rows.length === 0
      ? []
      : [
          {
            title,
            columns: [heading, "Orders", "Observed", "Predicted", "Agrees"],
            rows: rows.map(({ label, orders, observed, predicted, interval, agrees }) => [
              label,
              orders,
              time(observed),
              time(predicted, interval),
              agrees ? "yes" : "no",
            ]),
          },
        ];
  const times = (["pick", "walk"] as const).map((key) => [
    key === "pick" ? "A pick" : "Walking a round",
    time(result[key].before),
    time(result[key].mean, result[key].interval),
  ]);
  const crews = {
    title: "Other crews, with their own best times",
    columns: ["Crew", "A pick", "Walking a round", "Explains the days"],
    rows: otherCrews.map(({ crew, pick, walk, fit }) => [crew, time(pick), time(walk), FITS[fit]]),
  };
  return {
    tables: [
      {
        title: "Calibration",
        rows: [
          ["Fitted on", `${fitted.days}: ${counted(fitted.orders, "order")}`],
          ["Judged on", `${judged.days}: ${counted(judged.orders, "order")}`],
          ...(roster ? [["Shifts worked", roster.reduce((all, row) => all + row.pickers, 0)]] : []),
          ["Verdict", VERDICTS[result.verdict]],
        ],
      },
      { title: "Mean times", columns: ["Time", "Before", "Fitted"], rows: times },
      ...(otherCrews.length > 0 ? [crews] : []),
      ...compared(`${timeName(result.of, unit)}, by percentile`, "Percentile", result.percentiles),
      ...compared("Its median, by the hour in which orders are placed", "Hour", result.hours),
      ...compared("Its median, by the size of the order", "Size", result.sizes),
    ],
    warnings: result.warnings,
    notes: [...(result.verdict === "fits" ? [result.summary] : []), ...result.assumptions],
  };
}
