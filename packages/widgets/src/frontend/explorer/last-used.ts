// The control that the user last used: messages stand beside it, and the focus returns to it.
import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

const CONTROLS = "input:not([type=file]), select, button, summary";

export const isShown = (node: Element): boolean => node.isConnected && node.checkVisibility();

/** A control and its ancestors, which tell where it was once it is gone. */
export type Place = HTMLElement[];

const placeOf = (event: Event): Place => {
  const path = event.composedPath().filter((node) => node instanceof HTMLElement);
  return path.slice(path.findIndex((node) => node.matches(CONTROLS)) >>> 0);
};

export function useLastUsed(root: RefObject<HTMLElement | null>): { current: Place } {
  const last = useRef<Place>([]);
  useLayoutEffect(() => {
    const note = (event: Event): void => {
      const place = placeOf(event);
      if (place.length > 0 && !place[0].matches("[role=tab]")) last.current = place;
    };
    for (const type of ["input", "click", "keydown"]) {
      root.current!.addEventListener(type, note, true);
    }
  }, []);
  return last;
}

/** A browser drops the focus of a control that is disabled or removed. This gives it back, or to a neighbour. */
export function useKeptFocus(root: RefObject<HTMLElement | null>, isPaused: boolean): void {
  const held = useRef<Place>([]);
  const isUsable = (node: Element): boolean => isShown(node) && !node.matches(":disabled");
  useLayoutEffect(() => {
    const hold = (event: Event): unknown =>
      (held.current = root.current!.contains(event.target as Node) ? placeOf(event) : []);
    // A control that is still usable after the event has been left on purpose.
    const release = ({ target }: Event): void =>
      queueMicrotask(() => {
        if (target === held.current[0] && isUsable(held.current[0])) held.current = [];
      });
    const listeners = Object.entries({ focusin: hold, pointerdown: hold, focusout: release });
    for (const [type, listener] of listeners) document.addEventListener(type, listener, true);
    return () => listeners.forEach(([type, one]) => document.removeEventListener(type, one, true));
  }, []);
  useLayoutEffect(() => {
    const [control, ...around] = held.current;
    const active = document.activeElement;
    const isLost = active === control ? !isUsable(control) : active === document.body;
    if (!control || !isLost || isPaused) return;
    const near = (node: Element): HTMLElement | undefined =>
      [...node.querySelectorAll<HTMLElement>(CONTROLS)].find(isUsable);
    const next = isUsable(control) ? control : near(around.find(near) ?? root.current!);
    next?.focus({ preventScroll: true });
  });
}
