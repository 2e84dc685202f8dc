import { reject } from "@sojourn/core/internal";
import type { CellOutput } from "@sojourn/widgets/internal";
import { readFileSync } from "node:fs";
import { z } from "zod";
import { atPath } from "../files";

const text = z.union([z.string(), z.array(z.string())]);

const notebookSchema = z.looseObject({
  nbformat: z.literal(4),
  metadata: z.looseObject({}),
  cells: z.array(
    z.looseObject({
      cell_type: z.string(),
      source: text,
      metadata: z.looseObject({ tags: z.array(z.string()).optional() }),
    }),
  ),
});

export interface Cell {
  cell_type: string;
  source: string | string[];
  metadata: { tags?: string[] };
  attachments?: Record<string, Record<string, string | string[]>>;
  execution_count?: number | null;
  outputs?: CellOutput[];
}

export interface Notebook {
  metadata: Record<string, unknown>;
  cells: Cell[];
}

export const KERNELSPEC = {
  name: "sojourn",
  display_name: "TypeScript (Sojourn)",
  language: "typescript",
};

/** A notebook stores text as one string, or as an array of lines. */
export const joined = (value: unknown): string =>
  Array.isArray(value) ? value.join("") : String(value);

/** A skipped cell is not run, and keeps its saved outputs. */
export const isSkipped = ({ metadata }: Cell): boolean =>
  metadata.tags?.includes("skip-execution") ?? false;

export function readNotebook(path: string): Notebook {
  const contents = atPath(path, () => readFileSync(path, "utf8")).replace(/^\ufeff/, "");
  try {
    const notebook = JSON.parse(contents);
    notebookSchema.parse(notebook);
    return notebook;
  } catch {
    return reject(
      JSON.stringify(path),
      "is not a Jupyter notebook of format 4. Open it in JupyterLab and save it again.",
    );
  }
}

/** A notebook's text. Lists of numbers stay on one line, which keeps figures small. */
export function formatNotebook(notebook: Notebook): string {
  const numbers = /\[\n(?: +(?:-?\d[\d.e+-]*|null),?\n)+ *\]/g;
  return `${JSON.stringify(notebook, null, 1).replace(numbers, (list) => list.replace(/\s/g, ""))}\n`;
}
