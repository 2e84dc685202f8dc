import { isRecord } from "../../input/checks";
import { reject } from "../../input/errors";
import { quote, suggest } from "../../text/wording";
import type { CustomPolicy } from "./policy";

const FUNCTIONS = ["next", "leave", "route", "begin"] as const;

/** A user's policy in a message. */
export const policyName = ({ name }: CustomPolicy): string => quote(name ?? "custom");

/** `policy`, called `name` unless it has a name of its own. Its functions still get `policy` itself as `this`. */
export function namedPolicy(policy: CustomPolicy, name: string): CustomPolicy {
  const functions = FUNCTIONS.map((key) => [key, policy[key]?.bind(policy)]);
  return { name: policy.name ?? name, ...Object.fromEntries(functions) };
}

export function checkPolicy(policy: unknown): CustomPolicy | undefined {
  if (policy === undefined) return undefined;
  const example = "Give an object of functions, such as { next: (waiting) => waiting[0] }.";
  if (!isRecord(policy)) return reject("policy", `is ${quote(policy)}. ${example}`);
  for (const [key, value] of Object.entries(policy)) {
    // Any other key may hold the policy's own state, but a function there is likely a misspelling.
    if (typeof value === "function" && !FUNCTIONS.some((name) => name === key)) {
      reject(`policy.${key}`, `is not a known function. ${suggest(key, FUNCTIONS)}`);
    }
  }
  const given = FUNCTIONS.filter((key) => policy[key] !== undefined);
  if (given.length === 0) reject("policy", `has no next, leave or route. ${example}`);
  for (const key of given) {
    if (typeof policy[key] !== "function") {
      reject(`policy.${key}`, `is ${quote(policy[key])}. Give a function.`);
    }
  }
  if (policy.name !== undefined && typeof policy.name !== "string") {
    reject("policy.name", `is ${quote(policy.name)}. Use text in quotes.`);
  }
  return policy;
}

/** The note under a result that a user's policy had a part in. */
export const policyNotes = ({ policy }: { policy?: CustomPolicy }): string[] =>
  policy ? [`The server follows the policy ${policyName(policy)}.`] : [];
