/** How long without typing or dragging before the user counts as idle. */
const IDLE_MS = 700;

let lastInput = -Infinity;
let pressed = false;
for (const type of ["input", "pointerdown", "pointermove", "pointerup", "pointercancel"]) {
  const note = (event: Event): void => {
    const wasPressed = pressed;
    if (event instanceof PointerEvent) pressed = event.buttons > 0;
    if (pressed || wasPressed || type === "input") lastInput = performance.now();
  };
  addEventListener(type, note, { capture: true, passive: true });
}

/** Waits until the user is idle. Work that would stall a drag should await this. */
export async function whenIdle(): Promise<void> {
  // A button release outside the window may be missed, so a press also times out.
  while (performance.now() - lastInput < (pressed ? 10 * IDLE_MS : IDLE_MS)) {
    await new Promise((resolve) => setTimeout(resolve, IDLE_MS / 4));
  }
}
