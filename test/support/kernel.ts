import { afterAll, beforeAll } from "vitest";
import { KernelClient } from "../../dist/cli/harness.js";
import { scratchFolder } from "./command";

export const ofType = (messages, type) =>
  messages.filter(({ header }) => header.msg_type === type).map(({ content }) => content);

/** A real kernel in an empty folder, with a front end's record of its widgets. */
export function useKernel(firstCell = "") {
  const folder = scratchFolder();
  const session = {
    folder,
    /** The state of each widget, by id. */
    widgets: new Map(),
    /** The last widget made of a model class, other than one that holds a snapshot. */
    last: (name) =>
      [...session.widgets.values()].findLast(
        (state) => state._model_name === name && !state._dom_classes?.includes("sojourn-snapshot"),
      ),
    send: (widget, data, buffers) =>
      session.client.request("comm_msg", { comm_id: widget.id, data }, buffers),
    update: (widget, state) => session.send(widget, { method: "update", state, buffer_paths: [] }),
    command: (widget, content, buffers) =>
      session.send(widget, { method: "custom", content }, buffers),
    /** Runs a cell that has to succeed, and gives its value's MIME bundle. */
    async bundle(code) {
      const { reply, published } = await session.client.execute(code);
      if (reply.status !== "ok") throw new Error(`${reply.ename}: ${reply.evalue}`);
      return ofType(published, "execute_result")[0]?.data;
    },
    value: async (expression) =>
      JSON.parse((await session.bundle(`JSON.stringify(${expression})`))["text/plain"]),
    /** Sends SIGINT, as Jupyter does, once the kernel has printed `cue`. */
    interruptOn(cue) {
      listeners.add(function listen({ content }) {
        if (!JSON.stringify(content.text ?? content.data ?? "").includes(cue)) return;
        listeners.delete(listen);
        setTimeout(() => session.client.process.kill("SIGINT"), 100);
      });
    },
  };
  const listeners = new Set([
    ({ header, content: { comm_id: id, data } }) => {
      if (header.msg_type === "comm_open") session.widgets.set(id, { id, ...data.state });
      if (header.msg_type === "comm_close") session.widgets.delete(id);
      if (header.msg_type === "comm_msg" && /update$/.test(data.method)) {
        Object.assign(session.widgets.get(id), data.state);
      }
    },
  ]);
  beforeAll(async () => {
    session.client = await KernelClient.start(folder);
    session.client.onPublished = (message) => listeners.forEach((listen) => listen(message));
    await session.bundle(firstCell);
  });
  afterAll(() => session.client.close());
  return session;
}
