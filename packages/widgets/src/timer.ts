/** `setTimeout`, but in Node the timer does not keep the program running. */
export function after(milliseconds: number, action: () => void): ReturnType<typeof setTimeout> {
  const timer = setTimeout(action, milliseconds);
  timer.unref?.();
  return timer;
}
