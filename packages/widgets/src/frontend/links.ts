// A model and a view of it in an address, as "#model=" and deflated JSON in base64url. Papers cite
// such links, so the format may only gain keys. It is read as JSON, and validated as any model is.
import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";
import type { ExplorerDocument } from "../explorer/document";
import type { PageExplorer } from "../protocol/mime";

const START = "#model=";
const MOST_BYTES = 2 ** 23;

export function linkTo({
  draft: model,
  scenario,
  options: { tab, measure, ...options },
}: ExplorerDocument): string {
  const bytes = deflateSync(strToU8(JSON.stringify({ model, scenario, tab, measure, options })), {
    level: 9,
  });
  const text = btoa(strFromU8(bytes, true))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
  return new URL(START + text, location.href).href;
}

/** Only what `linkTo` writes is taken, so that a link cannot name a file to fetch. */
export function explorerIn(hash: string): PageExplorer {
  try {
    const text = hash.slice(START.length).replaceAll("-", "+").replaceAll("_", "/");
    const bytes = inflateSync(strToU8(atob(text), true), { out: new Uint8Array(MOST_BYTES) });
    const { model, scenario, tab, measure, options } = JSON.parse(strFromU8(bytes));
    return { model, scenario, tab, measure, options };
  } catch {
    throw new Error(
      "The address is damaged or cut short. Copy all of it, or remove what follows its #.",
    );
  }
}
