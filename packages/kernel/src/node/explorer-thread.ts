// Runs the explorer's compute worker on a Node worker thread.
import { computeWorker } from "@sojourn/widgets/internal";
import { constants, setPriority } from "node:os";
import { parentPort } from "node:worker_threads";

// Lower the priority, so that controls stay responsive. Only Linux can do so for a single thread.
try {
  if (process.platform === "linux") setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
} catch {
  // The process already has a lower priority than that.
}

parentPort!.on(
  "message",
  computeWorker((reply) => parentPort!.postMessage(reply)),
);
