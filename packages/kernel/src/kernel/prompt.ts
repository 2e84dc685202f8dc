import { Interrupted } from "@sojourn/widgets/internal";
import readline from "node:readline";
import promises from "node:readline/promises";
import type { SocketBridge } from "./socket-bridge";
import type { Publisher } from "./publisher";

/** Gives cells `prompt` and `input`, and sends the questions of `node:readline` to the notebook too. */
export function providePrompts(
  bridge: SocketBridge,
  publisher: Publisher,
): Record<string, unknown> {
  function prompt(message: unknown = "", { password = false } = {}): string {
    const { header, stdinIdentities } = publisher.requests.getStore() ?? {};
    if (!stdinIdentities) {
      throw new Error(
        `Nobody is there to answer ${JSON.stringify(String(message))}. Only a running cell can ask, and only in a front end that takes input.`,
      );
    }
    publisher.flush();
    const content = { prompt: String(message), password: Boolean(password) };
    const reply = bridge.ask(
      bridge.wire.compose("input_request", content, {
        identities: stdinIdentities,
        parent: header,
      }),
    );
    if (!reply) throw new Interrupted();
    return String(reply.content.value ?? "");
  }

  const redirect = (
    prototype: { question: unknown },
    ask: (query: string, ...rest: unknown[]) => unknown,
  ): void => {
    const own = prototype.question as (...parts: unknown[]) => unknown;
    prototype.question = Object.assign(function (
      this: { input?: unknown },
      query: string,
      ...rest: unknown[]
    ) {
      return this.input === process.stdin ? ask(query, ...rest) : own.call(this, query, ...rest);
    }, own);
  };
  redirect(promises.Interface.prototype, async (query) => prompt(query));
  redirect(readline.Interface.prototype, (query, ...rest) => {
    process.nextTick(rest.at(-1) as (answer: string) => void, prompt(query));
  });
  return { prompt, input: prompt };
}
