import { enforce, quote, reject } from "@sojourn/core/internal";
import {
  createReadStream,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import writeFileAtomic from "write-file-atomic";

const REASONS: Record<string, string> = {
  ENOENT: "does not exist. Check the path.",
  EISDIR: "is a folder. Name a file.",
  ENOTDIR: "is inside something that is not a folder. Check the path.",
  EEXIST: "is inside something that is not a folder. Check the path.",
  EACCES: "may not be used by this account. Check its permissions.",
  EPERM: "may not be used by this account. Check its permissions.",
  ENOSPC: "does not fit on the disk. Free some space.",
};

/** Runs `action`, and turns a file-system error into an InputError that names `path`. */
export function atPath<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    return reject(JSON.stringify(path), REASONS[code ?? ""] ?? `cannot be used: ${message}`);
  }
}

export function readModelBytes(path: string): Uint8Array {
  return atPath(path, () => {
    if (path !== "-") {
      enforce(
        "modelFileBytes",
        `The size of ${quote(path)}`,
        statSync(path).size,
        "Check that it is a model file.",
      );
    }
    return readFileSync(path === "-" ? 0 : path);
  });
}

export function streamOf(path: string): AsyncIterable<Uint8Array> {
  if (path === "-") return process.stdin;
  const stats = atPath(path, () => statSync(path));
  if (stats.isDirectory()) reject(JSON.stringify(path), REASONS.EISDIR);
  const stream = createReadStream(path, { fd: atPath(path, () => openSync(path, "r")) });
  // The size lets the reader estimate the time left.
  return Object.assign(stream, { size: stats.size });
}

/** The files in a folder and those under it, in the natural order of their names, without hidden ones. Undefined if it is no folder. */
export function filesUnder(path: string): string[] | undefined {
  if (path === "-" || !atPath(path, () => statSync(path)).isDirectory()) return undefined;
  return atPath(path, () => readdirSync(path, { withFileTypes: true }))
    .filter(({ name }) => !/^(\.|~\$|__MACOSX)/.test(name))
    .sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }))
    .flatMap((entry) => {
      const own = join(path, entry.name);
      return entry.isDirectory() ? filesUnder(own)! : own;
    });
}

/** Refuses an `--out` that would replace a file that is being read. */
export function protectInputs(
  out: string | undefined,
  inputs: readonly (string | undefined)[],
  flag = "--out",
): void {
  const identity = (path?: string): string | undefined => {
    const stats =
      path === undefined ? path : atPath(path, () => statSync(path, { throwIfNoEntry: false }));
    return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  };
  if (identity(out) && inputs.some((path) => identity(path) === identity(out))) {
    reject(flag, `is ${quote(out)}, which this command reads. Name another file.`);
  }
}

const STANDARD = /^\/(?:dev\/std(out|err)|(?:dev|proc\/self)\/fd\/(\d+))$/;

/** Writes a file atomically. A pipe or a device is written to directly. */
export function writeWhole(path: string, text: string): void {
  atPath(path, () => {
    // /dev/stdout and the like may be a socket, which cannot be opened, or a redirected file.
    const [, stream, number] = STANDARD.exec(resolve(path)) ?? [];
    const descriptor = stream ? (stream === "out" ? 1 : 2) : Number(number);
    if (descriptor === 1 || descriptor === 2) {
      return void (descriptor === 1 ? process.stdout : process.stderr).write(text);
    }
    if (number) return writeFileSync(descriptor, text);
    mkdirSync(dirname(path), { recursive: true });
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && !stats.isFile()) writeFileSync(path, text);
    else writeFileAtomic.sync(path, text);
  });
}
