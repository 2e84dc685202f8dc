import type { Progress } from "@sojourn/core";
import { isLong, monitor, progressLabel } from "@sojourn/core/internal";
import { randomUUID } from "node:crypto";
import { escapeHtml } from "../internal";
import type { MimeBundle } from "../protocol/mime";
import type { Publisher, Request } from "./publisher";

/** Milliseconds before a bar appears, and between its updates. */
const [PATIENCE, PACE] = [500, 100];

function barOf(progress: Progress): MimeBundle {
  const { done, total } = progress;
  const label = progressLabel(progress);
  const amount = total < Infinity ? ` max="${total}" value="${done}"` : "";
  return {
    "text/html": `<div class="sojourn-progress"><progress${amount}></progress> ${escapeHtml(label)}</div>`,
    "text/plain": label,
  };
}

/** Gives a cell's long computations a progress bar, which goes when they end. */
export function showProgress(publisher: Publisher): void {
  const displays = new WeakMap<Request, string>();
  let due: number | undefined;
  let shown: string | undefined;
  const update = (data: MimeBundle): void =>
    publisher.send("update_display_data", { data, metadata: {}, transient: { display_id: shown } });

  monitor.progress = (progress) => {
    const now = performance.now();
    due ??= now + PATIENCE;
    if (now < due && (shown || !isLong(progress))) return;
    const request = publisher.requests.getStore();
    if (request?.header.msg_type !== "execute_request" || request.sink) return;
    due = now + PACE;
    shown = displays.get(request);
    if (shown) return update(barOf(progress));
    displays.set(request, (shown = randomUUID()));
    publisher.output(
      { output_type: "display_data", data: barOf(progress), metadata: {} },
      { display_id: shown },
    );
  };
  monitor.finished = () => {
    if (shown) update({});
    due = shown = undefined;
  };
}
