import type { Cell, Table } from "@sojourn/core/internal";
import type { Attributes, FigureSpec } from "../protocol/mime";
import { CURSOR } from "./style";
import { asWritten } from "./tex";

interface Bars {
  array?: unknown[];
  arrayminus?: unknown[];
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

function withBar(value: unknown, bars: Bars | undefined, k: number): Cell {
  const [above, below = above] = [bars?.array?.[k], bars?.arrayminus?.[k]];
  if (typeof value !== "number" || typeof above !== "number" || typeof below !== "number") {
    return value as Cell;
  }
  const interval = [value - below, value + above] as const;
  return { value, error: Math.max(above, below), spread: true, interval };
}

/** What a figure draws, with a row for each point. */
export function figureTable(figure: FigureSpec): Table {
  const { data, layout } = figure;
  const unmarked = (label: string): string => asWritten(label, figure);
  const axisOf = (letter: string, trace: Attributes = {}): Attributes =>
    (layout[String(trace[`${letter}axis`] ?? letter).replace(letter, `${letter}axis`)] ??
      {}) as Attributes;
  const titleOf = (letter: string): string => {
    const text = (axisOf(letter).title as Attributes | undefined)?.text;
    return text && !layout[`${letter}axis2`] ? unmarked(String(text)) : letter;
  };
  // On an axis labelled with names, map tick positions back to those names. Where the ticks are
  // shortened or thinned, the axis keeps them all in `wholeNames`.
  const named = (axis: Attributes, values: unknown[]): Cell[] => {
    const arePlaces = values.every((value) => value === null || Number.isInteger(value));
    const [places, names] = [axis.tickvals, arePlaces && !axis.tickmode && axis.ticktext].map(
      listOf,
    );
    const whole = listOf(arePlaces && axis.wholeNames);
    if (whole.length > 0) {
      return values.map((value) =>
        value === null ? null : unmarked(String(whole[value as number])),
      );
    }
    return values
      .map((value) => names[places.indexOf(value)] ?? value)
      .map((value) => (typeof value === "string" ? unmarked(value) : (value as Cell)));
  };
  const drawn = data.filter(({ meta }) => meta !== CURSOR);
  const rows = drawn.flatMap((trace, t): Cell[][] => {
    const name = unmarked(String(trace.name ?? trace.type ?? t + 1));
    const [x, y, z] = [trace.x, trace.y, trace.z].map(listOf);
    if (Array.isArray(z[0])) {
      return z.flatMap((row, r) =>
        listOf(row).map(
          (value, c) =>
            [name, x[c] ?? c, y[r] ?? r, listOf(listOf(trace.text)[r])[c] ?? value] as Cell[],
        ),
      );
    }
    const [across, up] = [named(axisOf("x", trace), x), named(axisOf("y", trace), y)];
    return Array.from({ length: Math.max(x.length, y.length) }, (_, k): Cell[] => [
      name,
      trace.x ? withBar(across[k], trace.error_x as Bars, k) : k,
      withBar(up[k], trace.error_y as Bars, k),
      ...(trace.base ? [listOf(trace.base)[k] as Cell] : []),
    ]).filter(([, one, other]) => one !== null || other !== null);
  });
  const fourth = drawn.some(({ z }) => z) ? ["z"] : drawn.some(({ base }) => base) ? ["Start"] : [];
  return { columns: ["Series", titleOf("x"), titleOf("y"), ...fourth], rows };
}
