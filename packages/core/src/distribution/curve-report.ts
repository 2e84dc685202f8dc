// See docs/methods.md#inversion.
import type { Report } from "../text/report";
import { asTime, type TimeUnit } from "../text/units";
import type { Curve } from "./distribution";

export function curveReport(name: string, curve: Curve, unit?: TimeUnit): Report {
  const rows = curve.times.map((time, k) => [
    asTime(time, unit),
    { value: curve.cdf[k], error: curve.error[k] },
    { value: curve.tail[k], error: curve.error[k] },
    { value: curve.density[k], error: curve.densityError[k] },
  ]);
  const columns = ["Time t", "P(≤ t)", "P(> t)", unit ? `Density, per ${unit}` : "Density"];
  return {
    tables: [{ title: name, columns, rows }],
    warnings: curve.warnings,
    notes: curve.assumptions,
  };
}
