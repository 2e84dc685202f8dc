// Stands in for SheetJS in a page's worker. It runs when an xls file is first read, and loads the real one.
import type * as SheetJs from "@e965/xlsx";

/** The page sets this to the script that defines `sheetJs`: its address if it is served, else its text. */
declare const sheetJsScript: { url?: string; text: string };
declare const sheetJs: typeof SheetJs;
declare function importScripts(url: string): void;

// A worker of a page opened from disk can load only the blobs that it made itself.
const { url, text } = sheetJsScript;
importScripts(url ?? URL.createObjectURL(new Blob([text], { type: "text/javascript" })));

export const { read } = sheetJs;
