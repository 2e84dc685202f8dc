// What the engine says about the last action, beside the control that was used for it.
import type { JSX, RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { isShown, type Place, useLastUsed } from "./last-used";
import type { Session } from "./session";

const GAP = 4;

function isInView(node: Element): boolean {
  const { left, top, width, height } = node.getBoundingClientRect();
  return document.elementFromPoint(left + width / 2, top + height / 2) === node;
}

/** Puts `box` under `anchor`, or over it if the window or the explorer has no room below. */
function place(box: HTMLElement, anchor: HTMLElement, root: HTMLElement): void {
  const whole = root.getBoundingClientRect();
  const at = anchor.getBoundingClientRect();
  const scroller = anchor.closest(".sojourn-editor")?.getBoundingClientRect() ?? whole;
  const top = Math.min(Math.max(at.top, scroller.top), scroller.bottom);
  const bottom = top + Math.min(at.height, 34);
  const { offsetWidth: width, offsetHeight: height } = box;
  // A notebook has a status bar at the foot of the window.
  const fitsBelow = bottom + GAP + height <= Math.min(whole.bottom, innerHeight - 30);
  const y = fitsBelow || top - height < whole.top ? bottom + GAP : top - GAP - height;
  const x = Math.max(GAP, Math.min(at.left - whole.left, whole.width - width - 2 * GAP));
  box.style.translate = `${x}px ${y - whole.top}px`;
}

interface MessagesProps {
  session: Session;
  root: RefObject<HTMLElement | null>;
}

export function Messages({ session, root }: MessagesProps): JSX.Element {
  const { status, summary, worded } = session;
  const { problems, error, notice, overload } = status;
  const box = useRef<HTMLDivElement>(null);
  const last = useLastUsed(root);
  // The cards say it too, but they may be out of view of one who edits a time.
  const isEditing = last.current[0]?.closest(".sojourn-editors");
  const errors = [
    ...problems.map(({ message }) => worded(message)),
    ...(problems.length > 0 && summary
      ? ["The results shown are those of the last valid model."]
      : []),
    ...(error ? [worded(error)] : []),
  ].join("\n");
  const remarks = [notice, !errors && isEditing && overload && overloadText(session)]
    .filter(Boolean)
    .join("\n");

  useLayoutEffect(() => {
    if (!errors && !remarks) return;
    const used: Place = last.current;
    const follow = (): void => {
      const marked = [...root.current!.querySelectorAll<HTMLElement>("[aria-invalid=true]")];
      const field = problems.length > 0 && !marked.includes(used[0]) && marked.find(isInView);
      const anchor =
        field || used.find(isShown) || (root.current!.firstElementChild as HTMLElement);
      place(box.current!, anchor, root.current!);
    };
    const sizes = new ResizeObserver(follow);
    sizes.observe(root.current!);
    const { current: node } = root;
    node!.addEventListener("scroll", follow, true);
    follow();
    return () => (sizes.disconnect(), node!.removeEventListener("scroll", follow, true));
  });

  return (
    <div ref={box} class="sojourn-messages">
      {errors && (
        <div class="sojourn-error" role="alert">
          {errors}
        </div>
      )}
      <div class="sojourn-notice" role="status">
        {remarks}
      </div>
    </div>
  );
}

export const overloadText = ({ status, worded }: Session): string =>
  worded(status.overload!.message);
