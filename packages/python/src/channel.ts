// V8 cannot call Python and wait for it. So during a callback the two take turns in shared memory.

export const shared = new SharedArrayBuffer(2 ** 26);
/** Whose turn it is, the length of the message that follows, and whether Python was interrupted. */
const flags = new Int32Array(shared, 0, 3);
const [TURN, LENGTH, INTERRUPTED] = [0, 1, 2];
const [ENGINE, PYTHON] = [0, 1];
const message = new Uint8Array(shared, 12);

export const isInterrupted = (): boolean => Atomics.load(flags, INTERRUPTED) === 1;

/** Sends `text`, and waits for Python's answer. */
export function exchange(text: string): string {
  const bytes = new TextEncoder().encode(text);
  message.set(bytes);
  flags[LENGTH] = bytes.length;
  Atomics.store(flags, TURN, PYTHON);
  // Python cannot notify, so this looks again every twentieth of a millisecond.
  while (Atomics.load(flags, TURN) !== ENGINE) Atomics.wait(flags, TURN, PYTHON, 0.05);
  return new TextDecoder().decode(message.slice(0, flags[LENGTH]));
}
