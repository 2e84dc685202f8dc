import { type Message } from "@sojourn/kernel/internal";
import { appendOutput, type CellOutput, type Json, PROGRESS_MARK } from "@sojourn/widgets/internal";
import { dirname } from "node:path";
import { Failure } from "../failure";
import { isSkipped, joined, KERNELSPEC, type Notebook } from "./format";
import { KernelClient } from "./kernel-client";

const OUTPUTS = ["stream", "display_data", "execute_result", "error"];

/** The cell outputs that `published` produces. `displays` keeps them by id, for updates. */
function outputsOf(published: readonly Message[], displays: Map<unknown, Json>): CellOutput[] {
  const outputs: CellOutput[] = [];
  for (const { header, content } of published) {
    const { transient, ...fields } = content;
    const id = (transient as Json | undefined)?.display_id;
    if (header.msg_type === "update_display_data") Object.assign(displays.get(id) ?? {}, fields);
    if (header.msg_type === "clear_output") outputs.length = 0;
    if (!OUTPUTS.includes(header.msg_type)) continue;
    const output = { output_type: header.msg_type, ...fields } as CellOutput;
    appendOutput(outputs, output);
    if (id) displays.set(id, output);
  }
  return outputs.filter((output) => !("metadata" in output && PROGRESS_MARK in output.metadata));
}

function errorInWidgets(published: readonly Message[]): Json | undefined {
  return published
    .flatMap(
      ({ content }) => (content.data as { state?: { outputs?: Json[] } })?.state?.outputs ?? [],
    )
    .find((output) => output.output_type === "error");
}

export async function executeNotebook(notebook: Notebook, path: string): Promise<void> {
  const kernel = await KernelClient.start(dirname(path));
  try {
    const info = await kernel.request("kernel_info_request", {});
    Object.assign(notebook.metadata, {
      kernelspec: KERNELSPEC,
      language_info: info.reply!.language_info,
    });
    const displays = new Map<unknown, Json>();
    for (const [index, cell] of notebook.cells.entries()) {
      if (cell.cell_type !== "code" || isSkipped(cell)) continue;
      const source = joined(cell.source);
      const failure = (reason: string): Failure =>
        new Failure(
          `${path}, cell ${index + 1} (${source.trim().split("\n")[0].slice(0, 60)}) failed.\n${reason}`,
        );
      const { reply, published } = await kernel
        .execute(source)
        .catch((error: Error) => Promise.reject(failure(error.message)));
      cell.execution_count = reply!.execution_count as number;
      cell.outputs = outputsOf(published, displays);
      if (cell.metadata.tags?.includes("raises-exception")) continue;
      // An error inside a widget does not fail its cell, but should fail the run.
      const error = reply!.status === "ok" ? errorInWidgets(published) : reply;
      if (error) throw failure(`${error.ename}: ${error.evalue}`);
    }
  } finally {
    kernel.close();
  }
}
