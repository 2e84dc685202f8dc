import { sum } from "../../numerics/arrays";
import { chooser } from "../choice";
import type { BatchLaw, Tracker } from "./kind";

function combinedTracker(trackers: readonly Tracker[]): Tracker {
  return {
    begin: (point, order, gap) => trackers.forEach((one) => one.begin(point, order, gap)),
    open: (i, gap) => trackers.forEach((one) => one.open(i, gap)),
    addTrial: (u, factor, out, slope) =>
      trackers.forEach((one) => one.addTrial(u, factor, out, slope)),
    addUsing: (u, out) => trackers.forEach((one) => one.addUsing(u, out)),
    addAhead: (u, out) => trackers.forEach((one) => one.addAhead(u, out)),
    close: (u, gap) => trackers.forEach((one) => one.close(u, gap)),
  };
}

/** The law of which `parts` are the parts. */
export function combined(parts: readonly BatchLaw[]): BatchLaw {
  if (parts.length === 1) return parts[0];
  const shares = parts.map(({ share }) => share);
  return {
    share: sum(shares),
    entries: sum(parts.map(({ entries }) => entries)),
    addMoments: (moments) => parts.forEach((part) => part.addMoments(moments)),
    addMates: (i, out) => parts.forEach((part) => part.addMates(i, out)),
    works: (means, variances) => parts.flatMap((part) => part.works(means, variances)),
    meanFinish: (times) => sum(parts.map((part) => part.meanFinish(times))),
    tracker: (arithmetic, orders) =>
      combinedTracker(parts.map((part) => part.tracker(arithmetic, orders))),
    sampler(source) {
      const choose = chooser(shares, source);
      const samplers = parts.map((part) => part.sampler(source));
      return () => samplers[choose()]();
    },
  };
}
