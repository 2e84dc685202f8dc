// The build gives the shared kernel, tslab and TypeScript this in place of Node's `process`.
import { DRIVE } from "../files";

/** The worker is named after its notebook's folder. */
const folder = `${DRIVE}/${self.name}`.replace(/\/+$/, "");

export const process = {
  browser: true,
  /** tslab chooses the language's version by it. */
  version: "v20.0.0",
  env: {},
  cwd: (): string => folder,
};

const waiting: (() => void)[] = [];
const { port1, port2 } = new MessageChannel();
port1.onmessage = () => waiting.shift()!();

/** Through a port, since a browser delays timers, and all but stops those of a hidden tab. */
export function setImmediate(action: () => void): void {
  waiting.push(action);
  port2.postMessage(null);
}
