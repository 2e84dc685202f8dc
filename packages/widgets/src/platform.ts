import type { FigureSpec, Formula } from "./protocol/mime";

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

/** A handle on a worker thread, for the thread that started it. */
export interface Thread<Request> {
  post(request: Request): void;
  end(): void;
}

/** What widgets need of Node or of a browser, with or without a kernel. */
export interface Platform {
  /** Any value as text, as a console prints it. `brief` keeps it to one short line. */
  inspect(value: unknown, brief?: boolean): string;
  /** The text of a built script or style sheet that an exported page carries. */
  pageAsset(name: string): string;
  /** Starts the thread that computes an explorer's results. */
  startThread<Request, Reply>(
    receive: (reply: Reply) => void,
    fail: (reason: string) => void,
  ): Thread<Request>;
  typeset(tex: string): Formula;
  saveFigure(figure: FigureSpec, path: string, options: SaveOptions): Promise<void>;
}

/** The `kernel` workspace fills this in for Node. A page's worker needs none of it. */
export const platform = {} as Platform;
