import { escapeHtml, type MimeBundle, PROGRESS_MARK } from "@sojourn/widgets/internal";
import type { Progress } from "@sojourn/core";
import { isLong, monitor, progressLabel } from "@sojourn/core/internal";
import { randomUUID } from "node:crypto";
import type { Publisher, Request } from "./publisher";

const DELAY_MS = 500;
const UPDATE_MS = 100;

function barOf(progress: Progress): MimeBundle {
  const { done, total } = progress;
  const label = progressLabel(progress);
  const amount = total < Infinity ? ` max="${total}" value="${done}"` : "";
  return {
    "text/html": `<div class="sojourn-progress"><progress${amount}></progress> ${escapeHtml(label)}</div>`,
    "text/plain": label,
  };
}

/** Marks the output, so that `sojourn run` can leave it out. */
const metadata = { [PROGRESS_MARK]: true };

/**
 * Shows a progress bar for long computations. The protocol can only clear all of a cell's outputs,
 * so a finished bar is cleared if it is the only output, and otherwise shows the time taken.
 */
export function showProgress(publisher: Publisher): void {
  const displays = new WeakMap<Request, string>();
  let [started, due]: (number | undefined)[] = [];
  let shown: { request: Request; stage: string } | undefined;
  const update = (data: MimeBundle, request: Request): void =>
    publisher.send(
      "update_display_data",
      { data, metadata, transient: { display_id: displays.get(request) } },
      {},
      request,
    );

  monitor.progress = (progress) => {
    const now = performance.now();
    due ??= (started = now) + DELAY_MS;
    if (now < due && (shown || !isLong(progress))) return;
    const request = publisher.requests.getStore();
    if (request?.header.msg_type !== "execute_request" || request.sink || request.silent) return;
    due = now + UPDATE_MS;
    shown = { request, stage: progress.stage };
    if (displays.has(request)) return update(barOf(progress), request);
    displays.set(request, randomUUID());
    publisher.output(
      { output_type: "display_data", data: barOf(progress), metadata },
      { display_id: displays.get(request) },
    );
  };
  monitor.finished = () => {
    const { request, stage } = shown ?? {};
    publisher.flush();
    if (request?.outputs === 1) {
      publisher.send("clear_output", { wait: false }, {}, request);
      request.outputs = 0;
      displays.delete(request);
    } else if (request) {
      const words = `${stage}: ${((performance.now() - started!) / 1000).toFixed(1)} s`;
      update(
        { "text/html": `<p class="sojourn-note">${escapeHtml(words)}</p>`, "text/plain": words },
        request,
      );
    }
    started = due = shown = undefined;
  };
}
