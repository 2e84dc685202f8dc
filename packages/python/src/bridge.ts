// The engine as Python sees it: one function that takes a request and gives a reply, both as JSON.
import * as core from "@sojourn/orders";
import { forgetInterruptedWork, monitor, reject } from "@sojourn/core/internal";
import * as widgets from "@sojourn/widgets/internal";
import { exchange, isInterrupted, shared } from "./channel";
import { tablesOf } from "./tables";
import { describe, fromPython, toText } from "./values";

/** An object that is held here, or a part of it; a file; or a Python function. */
interface Attached {
  kind: "object" | "bytes" | "function";
  id: number;
  path: (string | number)[];
}

/** Calls the member `name` of an object, or of the library if that is null. With null for `args`, it reads it. */
type Call = [target: unknown, name: string, args: unknown[] | null];
/** `release` has the ids of the objects that Python no longer has. */
type Request = [release: number[], attached: Attached[], call: Call];

const held = new Map<number, unknown>();
let lastId = 0;
let warnings: string[] = [];

monitor.warn = monitor.advise = (message) => void warnings.push(message);
// Work that has awaited something cannot be terminated from outside.
monitor.progress = () => {
  if (isInterrupted()) throw new widgets.Interrupted();
};
// Python writes out what has no table of its own.
widgets.platform.inspect = () => "";

function hold(value: unknown): number {
  if (typeof value === "object" && value !== null) held.set(++lastId, value);
  else lastId++;
  return lastId;
}

/** These give plain data. Python's own layer calls those that start with a dollar sign. */
const HELPERS: Record<string, (...parts: never[]) => unknown> = {
  $bundle: widgets.bundleOf,
  $json: (value: unknown) => value,
  $explorable: (model: unknown) => widgets.compileForExplorer(model).model,
  $view: (given: object) => widgets.optionsFrom(given),
  $tables: tablesOf,
  // These go into models, which are dicts.
  exponential: core.exponential,
  geometric: core.geometric,
};

/** The argument that is by queue, whose keys are a user's names. */
const COUNTS_AT: Record<string, number> = { sojournOf: 0, deliveryOf: 0, fillRates: 1 };

const library = { ...widgets, ...core, ...HELPERS };

/** Python's JSON may have Infinity and NaN, which a literal can hold. */
const parse = (text: string): ReturnType<typeof JSON.parse> =>
  /Infinity|NaN/.test(text) ? (0, eval)(`(${text})`) : JSON.parse(text);

function resolve({ kind, id, path }: Attached): unknown {
  if (kind === "bytes") {
    const bytes = new Uint8Array(held.get(id) as ArrayBuffer);
    return (held.delete(id), bytes);
  }
  if (kind === "object") return path.reduce((value, key) => (value as never)[key], held.get(id));
  return (...args: unknown[]) => {
    let message = parse(exchange(toText({ callback: id, id: hold(args), value: describe(args) })));
    while (message.request) message = parse(exchange(call(message.request, false) as string));
    if (message.failed) throw new Error("A Python function failed.");
    return fromPython(message.value ?? undefined, message.attached.map(resolve));
  };
}

function call(
  [release, described, [target, name, args]]: Request,
  mayWait = true,
): string | Promise<string> {
  const reply = (outcome: object): string => toText({ ...outcome, warnings: warnings.splice(0) });
  const fail = (error: unknown): string => {
    const { name: kind = "Error", message = String(error), problems } = error as core.InputError;
    return reply({ error: { kind, message, problems } });
  };
  const succeed = (value: unknown): string => {
    if (name in HELPERS) return reply({ value: { data: value } });
    if (!target) warnings.push(...((value as { warnings?: string[] })?.warnings ?? []));
    return reply({ value: describe(value), id: hold(value) });
  };
  try {
    for (const id of release) held.delete(id);
    const attached = described.map(resolve);
    const owner = (target ? fromPython(target, attached) : library) as Record<
      string,
      (...parts: unknown[]) => unknown
    >;
    const given = args?.map((arg, k) =>
      fromPython(arg, attached, COUNTS_AT[name] === k ? "counts" : ""),
    );
    const value = given ? owner[name](...given) : owner[name];
    if (!(value instanceof Promise)) return succeed(value);
    return mayWait
      ? value.then(succeed).catch(fail)
      : reject(name, "reads a file, which a callback cannot. Read it beforehand.");
  } catch (error) {
    return fail(error);
  }
}

Object.assign(globalThis, {
  sojourn: {
    call: (text: string) => call(parse(text)),
    shared,
    /** Gives a buffer for Python to fill. */
    allocate: (id: number, length: number) => held.set(id, new ArrayBuffer(length)).get(id),
    held,
    recover(): void {
      warnings = [];
      forgetInterruptedWork();
    },
  },
});
