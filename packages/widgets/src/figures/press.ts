import type { FigureSpec, Formula } from "../protocol/mime";

/** A length: pixels, of which 96 make an inch, or text such as "3.5in", "85mm", "9cm" or "240pt". */
export type Length = number | string;

export interface SaveOptions {
  /** By default, the figure's own, or 820 pixels. */
  width?: Length;
  /** By default, the figure's own. */
  height?: Length;
  /** For a PNG: its dots to the inch. 300 by default. */
  dpi?: number;
}

/** What a figure needs of Node. The package fills it in, so that figures stay fit for a browser. */
export const press = {} as {
  typeset(tex: string): Formula;
  save(figure: FigureSpec, path: string, options: SaveOptions): Promise<void>;
};
