// What the data leave open about a calibration.
import { timeText } from "../text/units";
import type { Calibration, FittedTime } from "./result";

/** A time whose interval reaches further than this share is hardly known. */
const VAGUE = 0.3;

export function doubtsAbout({
  pick,
  walk,
  otherCrews: crews,
  timeUnit: unit,
}: Calibration): string[] {
  const reach = ({ mean, interval }: FittedTime): number => interval.high - mean;
  const isVague = reach(pick) > VAGUE * pick.mean || reach(walk) > VAGUE * (walk.mean + pick.mean);
  const explanations = crews
    .filter(({ fit }) => fit !== "worse")
    .map(({ crew, pick: theirs, fit }) => {
      const other = `${crew} with picks of ${timeText(theirs, unit)}`;
      return fit === "better"
        ? `The days are explained better by ${other}. Check who was on duty.`
        : `The data cannot tell this crew with picks of ${timeText(pick.mean, unit)} from ${other}. The fitted times are right only if the crew is.`;
    });
  const vague =
    walk.mean > 0
      ? "The data hardly tell slow picks from slow walking, so each time alone is unsure. Use more days, or scans by picker."
      : "The pick time is unsure. Use more days.";
  return [...explanations, ...(isVague ? [vague] : [])];
}

/** A fit proves little if another crew does better, or as well as one that was only assumed. */
export function crewVerdict(
  { verdict, summary, otherCrews }: Calibration,
  isCrewGiven: boolean,
): Pick<Calibration, "verdict" | "summary"> {
  const rival = otherCrews.find(({ fit }) => fit === "better" || (fit !== "worse" && !isCrewGiven));
  if (verdict !== "fits" || !rival) return { verdict, summary };
  const why = isCrewGiven ? "explains them better" : "explains them too, and no crew was given";
  return {
    verdict: "inconclusive",
    summary: `Nothing on the later days contradicts the model, but another crew (${rival.crew}) ${why}. Say who was on duty, with servers or the option roster.`,
  };
}
