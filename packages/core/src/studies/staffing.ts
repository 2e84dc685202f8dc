// What `fewestServers` returns, and its table.
import type { AnyModel, Dispatch } from "../model/model";
import { type Interval, withInterval } from "../simulation/interval";
import { formatCell, type Report } from "../text/report";
import { counted, rounded } from "../text/wording";
import type { Basis } from "./answer";
import { asMeasured, type Judged, labelOf } from "./objective";

/** What a number of servers does. */
export interface StaffingTrial {
  servers: number;
  /** Of each. Null for orders that all came at one moment. */
  load: number | null;
  /** Null where it is unstable, or too nearly so for a percentile. */
  value: number | null;
  interval?: Interval;
  verdict: "kept" | "missed" | "too close to call" | "unstable";
}

export interface Staffing extends Judged {
  target: number;
  /** The fewest that surely keep the promise. */
  servers: number;
  dispatch: Dispatch;
  /** Set if the model chose no dispatch and needs several: the fewest under least-work dispatch. */
  leastWork?: { servers: number; tooClose: boolean };
  /** The measure with `servers` servers, under `dispatch`. */
  value: number;
  interval?: Interval;
  basis: Basis;
  /** Whether fewer might keep it too, or these might not. */
  tooClose: boolean;
  /** By rising number, always with one fewer among them. */
  trials: StaffingTrial[];
  /** The model with that many servers. */
  model: AnyModel;
  warnings: string[];
  assumptions: string[];
}

export function staffingReport(result: Staffing, notes: readonly string[]): Report {
  const { target, servers, dispatch, trials, warnings, assumptions } = result;
  const rows = trials.map(({ value, interval, ...trial }) => [
    trial.servers,
    trial.load && { value: trial.load, text: rounded(trial.load, 3) },
    asMeasured(interval ? withInterval(value!, interval) : value, result),
    trial.verdict,
  ]);
  const table = {
    title: `${labelOf(result)} at most ${formatCell(asMeasured(target, result))}: ${counted(servers, "server")}${servers > 1 ? `, with ${dispatch} dispatch` : ""}`,
    columns: ["Servers", "Load of each", labelOf(result), "Promise"],
    rows,
    highlight: trials.findIndex((trial) => trial.servers === servers),
  };
  const { leastWork } = result;
  const other =
    leastWork &&
    `No dispatch was chosen, so each batch goes to a server at random. With least-work dispatch it takes ${counted(leastWork.servers, "server")}${leastWork.tooClose ? ", though that is too close to call" : ""}.`;
  return {
    tables: [table],
    warnings,
    notes: [...(other ? [other] : []), ...notes, ...assumptions],
  };
}
