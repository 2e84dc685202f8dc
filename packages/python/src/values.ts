// Values on their way to Python and back. An object stays here, and Python gets a description of it.
import { reject } from "@sojourn/core/internal";
import { Figure } from "@sojourn/widgets/internal";

/** Every key and method of the public API. The build fills it in. */
declare const API_NAMES: string[];

const known = new Set(API_NAMES);
const snakeCase = (name: string): string =>
  name.replace(/[A-Z]/g, (big) => `_${big.toLowerCase()}`);
const CAMEL_CASE = new Map(API_NAMES.map((name) => [snakeCase(name), name]));
/** Under these, the keys are a user's own names. */
const BY_NAME = ["counts", "spread", "where", "locations", "promises"];

export const inSnakeCase = (name: string): string => (known.has(name) ? snakeCase(name) : name);

/** Stands for what JSON cannot hold, by its place among the values attached. */
const TAG = "$sojourn";

/** Gives the library's keys for those in snake case. `parent` is the key that `value` stands under. */
export function fromPython(value: unknown, attached: readonly unknown[], parent = ""): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => fromPython(item, attached));
  if (TAG in value) return attached[value[TAG] as number];
  const entries = Object.entries(value).map(([key, item]) => {
    const name = BY_NAME.includes(parent) ? key : (CAMEL_CASE.get(key) ?? key);
    if (name !== key && Object.hasOwn(value, name)) {
      reject(
        name,
        `is given twice, also as ${key}. Set only ${name}, as a model that Sojourn returns has it.`,
      );
    }
    return [name, fromPython(item, attached, name)];
  });
  return Object.fromEntries(entries);
}

/** Past this many values, an object's nested fields are sent only when they are asked for. */
const MOST_AT_ONCE = 400;

export function describe(root: unknown): unknown {
  let count = 0;
  function visit(value: unknown): unknown {
    count++;
    if (typeof value !== "object" || value === null) return value ?? null;
    if (Array.isArray(value) || ArrayBuffer.isView(value)) {
      return Array.from(value as unknown[], visit);
    }
    if (value instanceof Figure) return { figure: value.toJSON() };
    if (isModel(value)) return { data: value };
    const fields: Record<string, unknown> = Object.create(null);
    const lazy: string[] = [];
    const methods: string[] = [];
    for (
      let holder = value;
      holder && holder !== Object.prototype;
      holder = Object.getPrototypeOf(holder)
    ) {
      for (const [name, { value: own, get, enumerable }] of Object.entries(
        Object.getOwnPropertyDescriptors(holder),
      )) {
        if (
          !known.has(name) &&
          !(enumerable && Object.getPrototypeOf(value) === Object.prototype)
        ) {
          continue;
        }
        const isLarge =
          typeof own === "object" &&
          (count > MOST_AT_ONCE || !enumerable || isModel(own) || own?.length > MOST_AT_ONCE);
        if (typeof own === "function") methods.push(name);
        else if (get || isLarge) lazy.push(name);
        else fields[name] = visit(own);
      }
    }
    return { fields, lazy, methods };
  }
  return visit(root);
}

const isModel = (value: unknown): boolean => {
  const own = (key: string): unknown => Object.getOwnPropertyDescriptor(value ?? {}, key)?.value;
  return (
    Array.isArray(own("batches")) &&
    (own("queues") as { service?: unknown }[] | undefined)?.[0]?.service !== undefined
  );
};

/** JSON with Infinity and NaN, which Python reads. */
export function toText(value: unknown): string {
  const text = JSON.stringify(value);
  if (!text.includes("null")) return text;
  const marked = JSON.stringify(value, (_, one) =>
    typeof one === "number" && !Number.isFinite(one) ? `\0${one}` : one,
  );
  return marked.replace(/"\\u0000(-?Infinity|NaN)"/g, "$1");
}
