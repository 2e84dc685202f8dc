import type { Replay } from "../replay/result";
import { hoursTable } from "../replay/report";
import { rosterTable, type Shift } from "../rosters/shifts";
import type { Interval } from "../simulation/interval";
import { shareCell } from "../simulation/hourly";
import { type OnTime, onTimeCell } from "../simulation/on-time";
import { type Cell, formatPercent, type Report } from "../text/report";
import { counted } from "../text/wording";

/** A share on time, with its 95% interval for the chance in the durations. */
export interface RosterVerdict {
  share: number;
  interval: Interval;
  /** Whether it reaches the promised share. Null if the interval leaves that open. */
  kept: boolean | null;
}

/** The search repeated on the earlier days alone, and its roster replayed on the later ones. */
export interface HeldOutRoster extends RosterVerdict {
  /** Such as "2026-03-02 to 2026-03-20". */
  searched: string;
  judged: string;
  /** Those of the later days. */
  orders: number;
  roster: Shift[];
  cost: number;
  /** Whether that is the roster for all the days too. */
  same: boolean;
}

/** One picker fewer on this shift, on every day that it is worked. */
export interface Absence extends RosterVerdict {
  shift: Shift;
}

export interface CheapestRoster {
  readonly roster: Shift[];
  /** A week's hours on duty, and their cost. */
  readonly pickerHours: number;
  readonly cost: number;
  /** The share that was promised to be on time. */
  readonly share: number;
  /** In a replay of all the days. */
  readonly onTime: OnTime;
  /** Whether every cheaper roster on the menu was ruled out. If not, it is the cheapest found. */
  readonly proved: boolean;
  /** The shifts on offer, and the rosters that were replayed. */
  readonly shifts: number;
  readonly tried: number;
  /** Null if no days were held out, or the earlier ones gave no roster. */
  readonly heldOut: HeldOutRoster | null;
  /** For each shift; for a large roster on a large file, those with most hours. */
  readonly absences: Absence[];
  /** That replay. It is left out of JSON. */
  readonly replay: Replay;
  readonly warnings: readonly string[];
  readonly assumptions: readonly string[];
}

const verdictCells = (verdict: RosterVerdict): Cell[] => [
  onTimeCell(verdict),
  verdict.kept === null ? "too close to call" : verdict.kept ? "kept" : "missed",
];

const shiftText = ({ days, start, end }: Shift): string => `${days} ${start}-${end}`;

const plain = (value: number): number => Number(value.toPrecision(8));

export function rosterReport(result: CheapestRoster): Report {
  const { roster, onTime, heldOut, replay, proved, shifts, tried } = result;
  const done = replay.of === "delivery" ? "delivered" : "done";
  const promise = `${formatPercent(result.share, 6)} ${done} ${onTime.promise}`;
  const checks = [
    ["This roster, on all the days", ...verdictCells({ ...onTime, kept: true })],
    ...(onTime.classes.length > 1
      ? onTime.classes.map(({ name, share }) => [`… its ${name} orders`, shareCell(share), ""])
      : []),
    ...(heldOut
      ? [[`The roster for ${heldOut.searched}, on ${heldOut.judged}`, ...verdictCells(heldOut)]]
      : []),
    ...result.absences.map((one) => [`One absent, ${shiftText(one.shift)}`, ...verdictCells(one)]),
  ];
  const earlier = heldOut?.roster
    .filter(({ pickers }) => pickers > 0)
    .map((shift) => `${shift.pickers} on ${shiftText(shift)}`);
  return {
    tables: [
      rosterTable(roster, `The cheapest roster${proved ? "" : " found"} for ${promise}`),
      {
        title: "A week",
        rows: [
          ["Picker-hours", plain(result.pickerHours)],
          ["Cost", plain(result.cost)],
        ],
      },
      { title: "Checks", columns: ["Replay", "On time", "Promise"], rows: checks },
      hoursTable(replay),
    ],
    warnings: result.warnings,
    notes: [
      `The search replayed ${counted(tried, "roster")} of the ${counted(shifts, "shift")} on offer. ${proved ? "No cheaper one keeps the promise." : "There are too many cheaper ones to rule them all out."}`,
      ...(heldOut
        ? [
            heldOut.same
              ? "The earlier days alone give the same roster."
              : `The earlier days alone give another roster, at a cost of ${plain(heldOut.cost)}: ${earlier!.slice(0, 6).join("; ")}${earlier!.length > 6 ? "; …" : "."}`,
          ]
        : []),
      `An absence is one picker fewer on that shift, every day.${result.absences.length < roster.filter(({ pickers }) => pickers > 0).length ? " Only the shifts with most hours were tried." : ""}`,
      ...result.assumptions,
    ],
  };
}
