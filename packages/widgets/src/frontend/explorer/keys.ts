import type { Session } from "./session";

const isShortcut = (event: KeyboardEvent, letter: string): boolean =>
  (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase() === letter;

export const isSaveKey = (event: KeyboardEvent): boolean => isShortcut(event, "s");

/** The explorer keeps its keys from the notebook, so it handles Undo and Redo, and passes Save on. */
export function handleShortcut(event: KeyboardEvent, { act }: Session): void {
  if (isSaveKey(event) && (event.target as HTMLElement).closest(".jp-Notebook")) {
    event.preventDefault();
    const outside = (event.currentTarget as HTMLElement).parentElement!;
    return void outside.dispatchEvent(new KeyboardEvent("keydown", event));
  }
  const isUndo = isShortcut(event, "z") && !event.shiftKey;
  if (!isUndo && !isShortcut(event, "z") && !isShortcut(event, "y")) return;
  // What is typed in the form for an order file is not yet in the document, so the browser undoes it.
  if ((event.target as HTMLElement).matches(".sojourn-reading input[type=text]")) return;
  event.preventDefault();
  act({ type: isUndo ? "undo" : "redo" });
}
