// The worker's file system: the types that cells are checked against, and a copy of JupyterLite's files.
import { dirname } from "pathe";

/** Where the file browser's files are. */
export const DRIVE = "/drive";

const files = new Map<string, string | Uint8Array>();
const folders = new Set(["/", DRIVE]);
const watchers = new Map<string, Set<() => void>>();

/** Null deletes the file. */
export function putFile(path: string, contents: string | Uint8Array | null): void {
  if (contents === null) files.delete(path);
  else files.set(path, contents);
  for (let folder = dirname(path); !folders.has(folder); folder = dirname(folder)) {
    folders.add(folder);
  }
  for (const watcher of [...(watchers.get(path) ?? [])]) watcher();
}

export const isFile = (path: string): boolean => files.has(path);
export const isFolder = (path: string): boolean => folders.has(path);

export function textAt(path: string): string | undefined {
  const contents = files.get(path);
  return contents instanceof Uint8Array ? new TextDecoder().decode(contents) : contents;
}

export function bytesAt(path: string): Uint8Array | undefined {
  const contents = files.get(path);
  return typeof contents === "string" ? new TextEncoder().encode(contents) : contents?.slice();
}

/** The paths of the files and folders directly in `folder`. */
export const entriesOf = (folder: string): string[] =>
  [...files.keys(), ...folders]
    .filter((path) => path !== folder && dirname(path) === folder)
    .sort();

export function watch(path: string, listener: () => void): () => void {
  watchers.set(path, (watchers.get(path) ?? new Set()).add(listener));
  return () => void watchers.get(path)!.delete(listener);
}
