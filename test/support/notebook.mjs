import { writeFileSync } from "node:fs";
import { join } from "node:path";

const SOJOURN = { name: "sojourn", display_name: "TypeScript (Sojourn)", language: "typescript" };

/** Writes a notebook of these cells, each a code cell's source or a cell's fields, and gives its path. */
export function writeNotebook(folder, name, sources, kernelspec = SOJOURN) {
  const cells = sources.map((given, k) => {
    const cell = typeof given === "string" ? { source: given } : given;
    const code = { cell_type: "code", outputs: [], execution_count: null };
    return { ...(cell.cell_type ? {} : code), id: `c${k}`, metadata: {}, ...cell };
  });
  const metadata = { kernelspec };
  writeFileSync(
    join(folder, name),
    JSON.stringify({ cells, metadata, nbformat: 4, nbformat_minor: 5 }),
  );
  return join(folder, name);
}
