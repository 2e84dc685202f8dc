import type { AnyModel, AnyPolicy } from "@sojourn/core";
import type { JSX } from "preact";
import { namesOf, stopsOf } from "../../explorer/edits";
import { dropOffsOf } from "../../explorer/route-edits";
import { COLOURS } from "../../figures/style";

const [LEFT, TOP, WIDTH] = [64, 22, 960];

/** One cycle from left to right, with a row for each queue. It follows the draft, valid or not. */
export function RouteDrawing({ draft }: { draft: AnyModel }): JSX.Element {
  const names = namesOf(draft);
  const stops = stopsOf(draft);
  const dropOffs = dropOffsOf(draft);
  const gap = Math.max(4, Math.min(24, 170 / names.length));
  const step = Math.min(110, (WIDTH - LEFT - 60) / stops.length);
  const rowOf = (v: number): number => Math.max(0, names.indexOf(stops[v % stops.length].queue));
  const x = (v: number): number => LEFT + 14 + step * v;
  const y = (v: number): number => TOP + gap * rowOf(v);
  const height = TOP + gap * (names.length - 1) + 36;
  const radius = Math.max(2, Math.min(6, gap / 2.4, step / 2.4));
  const end = stops.length;
  const every = (spacing: number): number => Math.ceil(13 / spacing);

  const marks = stops.map((stop, v) => {
    const policy: AnyPolicy =
      stop.lead !== undefined
        ? "locally-gated"
        : (stop.discipline ??
          draft.queues[rowOf(v)].discipline ??
          draft.discipline ??
          "exhaustive");
    const lead = policy === "globally-gated" ? v : Number(stop.lead) || 0;
    const gate = Math.max(LEFT + 2, x(v - lead) - radius - 3);
    const colour = COLOURS[stop.lead ? "mixed" : policy];
    const isGated = policy.endsWith("gated");
    return (
      <g key={v}>
        <title>{`Stop ${v + 1}: ${stop.queue}, ${policy.replace(/-(?=g)/, " ")}${lead ? `, its gate closing ${lead} earlier` : ""}`}</title>
        {isGated && <path d={`M${gate},${y(v)}H${x(v)}`} stroke={colour} stroke-dasharray="2 3" />}
        {isGated && (
          <path d={`M${gate},${y(v) - radius}v${2 * radius}`} stroke={colour} stroke-width={2} />
        )}
        <circle cx={x(v)} cy={y(v)} r={radius} fill={colour} />
        {dropOffs[v] && (
          <rect
            x={x(v + 0.8) - 4}
            y={0.2 * y(v) + 0.8 * y(v + 1) - 4}
            width={8}
            height={8}
            fill="currentColor"
          />
        )}
        {v % every(step / 1.6) === 0 && (
          <text x={x(v)} y={10} text-anchor="middle">
            {v + 1}
          </text>
        )}
      </g>
    );
  });
  return (
    <svg
      class="sojourn-route"
      viewBox={`0 0 ${WIDTH} ${height}`}
      role="img"
      aria-label={`The route: ${stops.map(({ queue }) => queue).join(", ")}`}
    >
      {names.map((name, i) => (
        <g key={i}>
          <path class="sojourn-rule" d={`M${LEFT},${TOP + gap * i}H${x(end) + 14}`} />
          {i % every(gap) === 0 && (
            <text x={LEFT - 6} y={TOP + gap * i + 4} text-anchor="end">
              {name.length > 9 ? `${name.slice(0, 8)}…` : name}
            </text>
          )}
        </g>
      ))}
      <path
        class="sojourn-walk"
        d={`M${[...stops, stops[0]].map((_, v) => `${x(v)},${y(v)}`).join("L")}`}
      />
      {marks}
      <circle class="sojourn-again" cx={x(end)} cy={y(end)} r={radius} />
      <text x={x(end)} y={10} text-anchor="middle">
        again
      </text>
      <text x={LEFT} y={height - 6}>
        ● a stop, in its discipline's colour{"\u2003"}┃ where its gate closes{"\u2003"}■ a drop-off
      </text>
    </svg>
  );
}
