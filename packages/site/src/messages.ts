// What passes between JupyterLite's page and the kernel's worker.
import type { Channel, Message } from "@sojourn/kernel/portable";
import type { FigureFile } from "@sojourn/widgets/internal";

/** A message of Jupyter's protocol, as JupyterLab holds one. */
export interface LabMessage extends Omit<Message, "identities" | "parent"> {
  channel: Channel;
  parent_header: Message["parent"];
}

/** Files by their path in JupyterLite's file browser. Null is a file that has gone. */
export type Files = [path: string, bytes: Uint8Array | null][];

export interface ToKernel {
  message?: LabMessage;
  files?: Files;
  interrupt?: true;
  /** The number of a download that has ended, and why if it failed. */
  downloaded?: { id: number; failure?: string };
}

export interface FromKernel {
  message?: LabMessage;
  /** Those that a cell has written. */
  files?: Files;
  /** The worker has heard an interrupt, so it is not stuck. */
  interrupted?: true;
  download?: FigureFile & { id: number };
}
