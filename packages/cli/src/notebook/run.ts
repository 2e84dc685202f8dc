import { printable, reject } from "@sojourn/core/internal";
import { readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { Failure } from "../failure";
import { atPath, writeWhole } from "../files";
import { say } from "../terminal";
import { indexName, writeIndex } from "./contents";
import { executeNotebook } from "./execute";
import { formatNotebook, joined, type Notebook, readNotebook } from "./format";
import { notebookHtml } from "./html";
import { injectParameters } from "./parameters";
import { addPictures } from "./pictures";

interface Flags {
  out: string;
  pictures: boolean;
  html: boolean;
  parameter?: string[];
}

function notebooksAt(path: string): string[] {
  if (!atPath(path, () => statSync(path)).isDirectory()) return [path];
  const names = readdirSync(path)
    .filter((name) => name.endsWith(".ipynb"))
    .sort();
  if (names.length === 0) {
    reject(JSON.stringify(path), "holds no notebook. Name .ipynb files, or a folder of them.");
  }
  return names.map((name) => join(path, name));
}

/** The text output of the cells that are tagged "headline". */
function headlinesOf({ cells }: Notebook): string[] {
  const outputs = cells.flatMap(({ metadata, outputs = [] }) =>
    metadata.tags?.includes("headline") ? outputs : [],
  );
  return outputs.map((output) =>
    joined(
      "data" in output ? output.data["text/plain"] : "text" in output ? output.text : output.evalue,
    ).trimEnd(),
  );
}

/** Runs every notebook, even after one fails. A failed one is not written. */
export async function runNotebooks(
  given: readonly string[],
  { out, pictures, html, parameter }: Flags,
): Promise<void> {
  const jobs = given
    .flatMap(notebooksAt)
    .map((path) => ({ path, name: basename(path, ".ipynb"), notebook: readNotebook(path) }));
  const names = jobs.map(({ name }) => name);
  const duplicate = jobs.find(({ name }, k) => names.indexOf(name) < k);
  if (duplicate) {
    reject(
      JSON.stringify(duplicate.path),
      "has the name of another notebook, and would overwrite its output. Run them apart.",
    );
  }

  for (const { notebook, path } of parameter ? jobs : []) {
    injectParameters(notebook, path, parameter!);
  }

  const index = atPath(out, () => indexName(out, names));
  const failures: string[] = [];
  for (const { path, name, notebook } of jobs) {
    say(`Running ${path}`);
    try {
      await executeNotebook(notebook, path);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      failures.push(error.message);
      continue;
    }
    if (pictures) await addPictures(notebook);
    writeWhole(join(out, `${name}.ipynb`), formatNotebook(notebook));
    if (html) writeWhole(join(out, `${name}.html`), notebookHtml(notebook, path, index));
    for (const headline of headlinesOf(notebook)) {
      process.stdout.write(`\n${printable(headline)}\n`);
    }
    say(`\nWrote ${join(out, name)}.${html ? "html and .ipynb" : "ipynb"}\n`);
  }
  if (html && failures.length < jobs.length) {
    writeIndex(out, index);
    say(`Open ${join(out, index)} to read them.`);
  }
  if (failures.length > 0) throw new Failure(failures.join("\n\n"));
}
