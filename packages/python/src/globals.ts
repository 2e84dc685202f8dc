// What the engine expects of Node or a browser, and a bare V8 lacks.
import { TextDecoder, TextEncoder } from "@exodus/bytes/encoding.js";

Object.assign(globalThis, {
  TextDecoder,
  TextEncoder,
  performance: { now: Date.now },
  // Only models are cloned.
  structuredClone: (value: unknown) => JSON.parse(JSON.stringify(value)),
});
