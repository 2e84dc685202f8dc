import { timeName } from "../input/measure";
import { type Cell, formatPercent, type Table } from "../text/report";
import { asTime, type TimeUnit } from "../text/units";
import type { Parts } from "./system";

/** What the tables read of a class, whether it is solved, simulated or replayed. */
interface ClassResult<Time> {
  name: string;
  share: number;
  sojourn: Time;
  delivery: Time;
}

type CellOf<Time> = (time: Time) => Cell;

const meanOf = ({ mean }: { mean: number }): Cell => mean;

export function classesTable<Time extends { mean: number }>(
  classes: readonly ClassResult<Time>[],
  unit?: TimeUnit,
  cellOf: CellOf<Time> = meanOf,
): Table {
  return {
    columns: [
      "Class",
      "Share",
      `Mean ${timeName("sojourn", unit).toLowerCase()}`,
      "Mean delivery time",
    ],
    rows: classes.map(({ name, share, sojourn, delivery }) => [
      name,
      { value: share, text: formatPercent(share) },
      ...[sojourn, delivery].map((time) => asTime(cellOf(time), unit)),
    ]),
  };
}

export function classWaitsTable<Time extends { mean: number }>(
  classes: readonly { name: string; waits: readonly (Time | null)[] }[],
  { names, timeUnit }: Pick<Parts, "names" | "timeUnit">,
  cellOf: CellOf<Time> = meanOf,
): Table {
  return {
    title: "Mean wait, by class",
    columns: ["Queue", ...classes.map(({ name }) => name)],
    rows: names.map((name, i) => [
      name,
      ...classes.map(({ waits }) => waits[i] && asTime(cellOf(waits[i]), timeUnit)),
    ]),
  };
}
