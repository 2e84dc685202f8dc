// Stands in for SheetJS in a page's worker. It runs when an xls file is first read, and loads the real one.
import type * as SheetJs from "@e965/xlsx";

/** The page sets `sheetJsUrl`, and the script there defines `sheetJs`. */
declare const sheetJsUrl: string;
declare const sheetJs: typeof SheetJs;
declare function importScripts(url: string): void;

importScripts(sheetJsUrl);

export const { read } = sheetJs;
