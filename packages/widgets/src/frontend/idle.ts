/** Milliseconds that the pointer and the keys must have been left alone. */
const IDLE_MS = 700;

let [lastInput, pressed] = [-Infinity, false];
for (const type of ["input", "pointerdown", "pointermove", "pointerup", "pointercancel"]) {
  const note = (event: Event): void => {
    const wasPressed = pressed;
    if (event instanceof PointerEvent) pressed = event.buttons > 0;
    if (pressed || wasPressed || type === "input") lastInput = performance.now();
  };
  addEventListener(type, note, { capture: true, passive: true });
}

/** Waits until the user does nothing. Whatever would hold up a drag should wait for this. */
export async function whenIdle(): Promise<void> {
  // A release outside the window may go unheard.
  while (performance.now() - lastInput < (pressed ? 10 * IDLE_MS : IDLE_MS)) {
    await new Promise((resolve) => setTimeout(resolve, IDLE_MS / 4));
  }
}
