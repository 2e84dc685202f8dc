import { sum } from "../../numerics/arrays";
import { chooser } from "../choice";
import type { BatchLaw, Tracker } from "./kind";

function combinedTracker(trackers: readonly Tracker[]): Tracker {
  return {
    begin: (point) => trackers.forEach((one) => one.begin(point)),
    addGap: (factor, out) => trackers.forEach((one) => one.addGap(factor, out)),
    open: (i) => trackers.forEach((one) => one.open(i)),
    addTrial: (u, factor, out, slope) =>
      trackers.forEach((one) => one.addTrial(u, factor, out, slope)),
    addAhead: (u, out) => trackers.forEach((one) => one.addAhead(u, out)),
    close: (u) => trackers.forEach((one) => one.close(u)),
  };
}

/** Combines partial laws into one mixture, weighted by their shares. */
export function combined(parts: readonly BatchLaw[]): BatchLaw {
  if (parts.length === 1) return parts[0];
  const shares = parts.map(({ share }) => share);
  return {
    share: sum(shares),
    entries: sum(parts.map(({ entries }) => entries)),
    addMoments: (moments) => parts.forEach((part) => part.addMoments(moments)),
    addMates: (i, out) => parts.forEach((part) => part.addMates(i, out)),
    addProducts: (second, third) => parts.forEach((part) => part.addProducts(second, third)),
    works: (means, variances) => parts.flatMap((part) => part.works(means, variances)),
    meanFinish: (times) => sum(parts.map((part) => part.meanFinish(times))),
    tracker: (arithmetic, order) =>
      combinedTracker(parts.map((part) => part.tracker(arithmetic, order))),
    forms(order) {
      const forms = parts.map((part) => part.forms?.(order));
      return forms.every((some) => some !== undefined) ? forms.flat() : undefined;
    },
    sampler(source) {
      const choose = chooser(shares, source);
      const samplers = parts.map((part) => part.sampler(source));
      return () => samplers[choose()]();
    },
  };
}
