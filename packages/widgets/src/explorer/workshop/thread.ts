// The workshop, on a thread of Node's.
import { parentPort } from "node:worker_threads";
import { workshop } from "./workshop";

parentPort!.on(
  "message",
  workshop((reply) => parentPort!.postMessage(reply)),
);
