// Stands in for `node:fs`, for the kernel and for cells.
import { basename, relative, resolve } from "pathe";
import type { FromKernel } from "../../messages";
import { bytesAt, DRIVE, entriesOf, isFile, isFolder, putFile, textAt } from "../files";
import { process } from "./process";

type Encoding = string | { encoding?: string };

const whole = (path: string): string => resolve(process.cwd(), path);

function missing(path: string): never {
  const advice = "Upload it with the file browser, to the notebook's folder.";
  throw Object.assign(new Error(`There is no file ${JSON.stringify(path)}. ${advice}`), {
    code: "ENOENT",
  });
}

export function readFileSync(path: string, options?: Encoding): string | Uint8Array {
  const encoding = typeof options === "string" ? options : options?.encoding;
  if (!isFile(whole(path))) missing(path);
  if (encoding === "utf8") return textAt(whole(path))!;
  const bytes = bytesAt(whole(path))!;
  if (encoding) return new TextDecoder(encoding).decode(bytes);
  return Object.defineProperty(bytes, "toString", { value: () => new TextDecoder().decode(bytes) });
}

export async function* createReadStream(path: string): AsyncIterable<Uint8Array> {
  const bytes = readFileSync(path) as Uint8Array;
  for (let at = 0; at < bytes.length; at += 2 ** 16) yield bytes.subarray(at, at + 2 ** 16);
}

export function writeFileSync(path: string, contents: string | Uint8Array): void {
  const inDrive = relative(DRIVE, whole(path));
  if (inDrive.startsWith("..")) {
    throw new Error(
      `${JSON.stringify(path)} is outside the file browser. Give a path from the notebook's folder.`,
    );
  }
  putFile(whole(path), typeof contents === "string" ? contents : contents.slice());
  postMessage({ files: [[inDrive, bytesAt(whole(path))!]] } satisfies FromKernel);
}

export const existsSync = (path: string): boolean => isFile(whole(path)) || isFolder(whole(path));

export const readdirSync = (path: string): string[] =>
  isFolder(whole(path)) ? entriesOf(whole(path)).map((one) => basename(one)) : missing(path);

/** A folder is made with its first file. */
export const mkdirSync = (): void => {};

export function statSync(path: string, { throwIfNoEntry = true } = {}): object | undefined {
  if (!existsSync(path)) return throwIfNoEntry ? missing(path) : undefined;
  return { isFile: () => isFile(whole(path)), isDirectory: () => isFolder(whole(path)) };
}

export const promises = {
  readFile: async (path: string, options?: Encoding) => readFileSync(path, options),
  writeFile: async (path: string, contents: string | Uint8Array) => writeFileSync(path, contents),
  readdir: async (path: string) => readdirSync(path),
  mkdir: async () => {},
};
