import { isJson, type Json } from "./json";

type Path = (string | number)[];

/** A widget's state with its binary values lifted out, as the widget protocol sends it. */
export function liftBuffers(state: Json): {
  state: Json;
  buffer_paths: Path[];
  buffers: Uint8Array[];
} {
  const paths: Path[] = [];
  const buffers: Uint8Array[] = [];
  const path: Path = [];
  const lift = (value: unknown, key: string | number): unknown => {
    if (typeof value !== "object" || value === null || value instanceof Date) return value;
    path.push(key);
    let lifted: unknown;
    if (ArrayBuffer.isView(value)) {
      paths.push([...path]);
      buffers.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    } else {
      lifted = Array.isArray(value) ? value.map(lift) : liftAll(value as Json);
    }
    path.pop();
    // JSON leaves undefined out of an object and writes null in a list, as the protocol asks.
    return lifted;
  };
  const liftAll = (object: Json): Json =>
    Object.fromEntries(Object.entries(object).map(([key, value]) => [key, lift(value, key)]));
  return { state: liftAll(state), buffer_paths: paths, buffers };
}

/** Puts received buffers back into `state`. Paths that lead nowhere in it are ignored. */
export function placeBuffers(state: Json, paths: unknown, buffers: readonly Uint8Array[]): void {
  if (!Array.isArray(paths)) return;
  paths.forEach((path: unknown, k) => {
    if (!Array.isArray(path) || path.includes("__proto__")) return;
    const own = (inner: unknown, key: string): unknown =>
      Object.hasOwn(Object(inner), key) ? (inner as Json)[key] : undefined;
    const holder: unknown = path.slice(0, -1).reduce(own, state);
    if (isJson(holder) || Array.isArray(holder)) (holder as Json)[path.at(-1)] = buffers[k];
  });
}
