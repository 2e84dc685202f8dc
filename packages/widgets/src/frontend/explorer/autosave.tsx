// Running a cell again makes a new explorer, and clears the old one's output. So a view saves the
// user's edits in a `DraftStore`, and offers to restore those of an earlier explorer.
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useReducer, useState } from "preact/hooks";
import type { StoredDocument } from "../../explorer/document";
import { whenIdle } from "../idle";
import { isSaveKey } from "./keys";
import type { Session } from "./session";

/** One explorer's saved document. Notebooks store this, so fields may only be added. */
export interface SavedDraft extends StoredDocument {
  identity: string;
  /** When it was saved, in ISO 8601. */
  at?: string;
}

/** Where drafts are saved: in a cell's metadata, or in the browser's storage. */
export interface DraftStore {
  read(): SavedDraft[];
  /** Returns false if not even the first draft could be stored. */
  write(kept: SavedDraft[]): boolean;
}

const MOST_KEPT = 3;
/** How long the document must stay unchanged before it is saved. */
const DEBOUNCE_MS = 250;

/** The number of open views of each explorer. An open explorer's draft is not offered to others. */
const onShow = new Map<string, number>();

const canonical = (value: unknown): string =>
  JSON.stringify(value, (_, one) =>
    one && typeof one === "object" && !Array.isArray(one)
      ? Object.fromEntries(Object.entries(one).sort())
      : one,
  );

const fingerprint = ({ draft, scenario, options, orders, roster }: StoredDocument): string =>
  canonical([draft, scenario ?? null, options?.within ?? "", orders ?? null, roster ?? null]);

export function Autosave(props: { session: Session; store: DraftStore }): JSX.Element | null {
  const { session, store } = props;
  const { identity, client, act } = session;
  const [, rerender] = useReducer<number, void>((count) => count + 1, 0);
  const [own] = useState(() => ({
    written: "",
    safe: true,
    offers: [] as SavedDraft[],
    start: fingerprint(session),
  }));
  const without = (gone: string): SavedDraft[] =>
    store.read().filter((one) => one.identity !== gone);

  function save(): void {
    const { document } = client;
    const text = client.hasEdits ? JSON.stringify(document) : "";
    if (text === own.written) return;
    own.written = text;
    const latest = { identity, at: new Date().toISOString(), ...document };
    const safe = store.write([latest, ...without(identity)].slice(0, MOST_KEPT));
    if (safe !== own.safe) rerender();
    own.safe = safe;
  }

  useLayoutEffect(() => {
    onShow.set(identity, (onShow.get(identity) ?? 0) + 1);
    // A view is rendered before it is attached to its cell, so read the store several times.
    const look = (): void => {
      const offers = store
        .read()
        .filter((one) => !onShow.get(one.identity) && fingerprint(one) !== own.start);
      if (offers.length !== own.offers.length) rerender();
      own.offers = offers;
    };
    const looks = [50, 400, 1500, 4000].map((delay) => setTimeout(look, delay));
    // Save when focus leaves, since the user may be about to save the notebook or run the cell.
    const events = ["focusout", "pagehide", "keydown"];
    const hear = (event: Event): unknown =>
      (event.type !== "keydown" || isSaveKey(event as KeyboardEvent)) && save();
    for (const event of events) addEventListener(event, hear, true);
    return () => {
      save();
      looks.forEach(clearTimeout);
      for (const event of events) removeEventListener(event, hear, true);
      onShow.set(identity, onShow.get(identity)! - 1);
    };
  }, []);
  const { outline, batches, identities, orders, roster, scenario, options } = session.link.state();
  useEffect(() => {
    let wanted = true;
    const timer = setTimeout(() => whenIdle().then(() => wanted && save()), DEBOUNCE_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [
    outline,
    batches,
    identities,
    orders,
    roster,
    scenario,
    options,
    client.isWaiting && session.draft,
  ]);

  const [offer] = own.offers;
  const unsafe =
    "This browser has no room to keep your work. Save the model before you leave the page.";
  if (!offer) return own.safe ? null : <p class="sojourn-warning">{unsafe}</p>;
  const settle = (): void => {
    store.write(without(offer.identity));
    own.offers = own.offers.slice(1);
    rerender();
  };
  const restore = (): void => {
    act({ type: "restore", settings: offer });
    // Store it under this explorer's identity at once, in case the engine never applies it.
    store.write([{ ...offer, identity }, ...without(identity)]);
    settle();
  };
  const when =
    offer.at &&
    new Date(offer.at).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  return (
    <div class="sojourn-row sojourn-offer" role="status">
      <span>
        Your edited model “{String(offer.draft?.name ?? "Polling system")}” was kept
        {when ? ` on ${when}` : ""}.
      </span>
      <button class="sojourn-primary" onClick={restore}>
        Restore it
      </button>
      <button onClick={settle}>Discard it</button>
    </div>
  );
}
