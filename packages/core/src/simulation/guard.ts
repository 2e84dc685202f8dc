import { InputError, problem } from "../input/errors";
import { policyName } from "../model/policies/custom";
import type { Customer, CustomPolicy, PolicyView } from "../model/policies/policy";
import type { System } from "../model/system";
import { timeText } from "../text/units";
import { listOf, quote, rounded, suggest } from "../text/wording";
import { heartbeat } from "../work/work";
import { WaitingCustomer } from "./customers";
import { LinesView } from "./views";

/** Such as "at time 12.5". */
export const atTime = (now: number, { timeUnit }: System): string =>
  `at time ${rounded(now, 8)}${timeUnit ? ` (${timeText(now, timeUnit)})` : ""}`;

function described(value: unknown): string {
  if (value instanceof LinesView) return `the queue ${quote(value.name)}`;
  if (value instanceof Promise) return "a promise";
  if (!(value instanceof WaitingCustomer)) return Array.isArray(value) ? "a list" : quote(value);
  const gone = WaitingCustomer.ticketOf(value) < 0 ? ", who is already served" : "";
  return `a customer of ${quote(value.queue.name)}${gone}`;
}

/**
 * A user's policy, with each answer checked. Where a function throws or answers something
 * impossible, an InputError names the policy, the function and the simulated time.
 */
export function guarded(
  policy: CustomPolicy,
  system: System,
  stopsAt: readonly (readonly number[])[],
): CustomPolicy {
  const { begin, leave, next, route } = policy;
  const { names, indexOf } = system;
  const failure = (key: string, view: PolicyView, why: string): InputError => {
    const when = `${atTime(view.now, system)}, at ${quote(view.here.name)}`;
    return new InputError([
      problem("policy", `${policyName(policy)} failed ${when}: its ${key} ${why}`),
    ]);
  };
  let calls = 0;
  function ask<Answer>(key: string, call: (view: PolicyView) => Answer, view: PolicyView): Answer {
    if ((++calls & 255) === 0) heartbeat();
    try {
      return call.call(policy, view);
    } catch (error) {
      const said = error instanceof Error ? `${error.name}: ${error.message}` : quote(error);
      throw Object.assign(failure(key, view, `threw ${said}`), { cause: error });
    }
  }
  const refuse = (key: string, view: PolicyView, answer: unknown, remedy: string): never => {
    throw failure(key, view, `gave ${described(answer)}. ${remedy}`);
  };
  let offered: readonly Customer[] = [];
  const choose = (view: PolicyView): Customer => next!.call(policy, offered, view);

  return {
    begin: begin && ((view) => ask("begin", begin, view)),
    leave:
      leave &&
      ((view) => {
        const answer = ask("leave", leave, view);
        return typeof answer === "boolean"
          ? answer
          : refuse("leave", view, answer, "Return true to leave, or false to stay.");
      }),
    next:
      next &&
      ((waiting, view) => {
        // The copy may be sorted or cut at will.
        offered = waiting.slice();
        const answer = ask("next", choose, view);
        return waiting.includes(answer)
          ? answer
          : refuse("next", view, answer, "Return one of the customers in its first argument.");
      }),
    route:
      route &&
      ((view) => {
        const answer: unknown = ask("route", route, view);
        if (answer === undefined || answer === null) return answer;
        const index =
          answer instanceof LinesView
            ? answer.index
            : typeof answer === "string"
              ? indexOf.get(answer)
              : answer;
        if (typeof index === "number" && stopsAt[index]?.length > 0) return index;
        const visited = names.filter((_, i) => stopsAt[i].length > 0);
        const choices =
          typeof answer === "string"
            ? suggest(answer, visited, 8)
            : `Those are ${listOf(visited.map(quote), "and", 8)}.`;
        return refuse(
          "route",
          view,
          answer,
          `Return a queue at which the route has a stop, or its name or index. ${choices}`,
        );
      }),
  };
}
