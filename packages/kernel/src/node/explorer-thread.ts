// The workshop, on a thread of Node's.
import { workshop } from "@sojourn/widgets/internal";
import { constants, setPriority } from "node:os";
import { parentPort } from "node:worker_threads";

// On a busy machine the controls should come first. Only Linux lets one thread give way by itself.
try {
  if (process.platform === "linux") setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
} catch {
  // The whole process gives way more than that already.
}

parentPort!.on(
  "message",
  workshop((reply) => parentPort!.postMessage(reply)),
);
