// Gives TypeScript the worker's files. It must be imported before tslab, which needs them as it loads.
import ts from "@tslab/typescript-for-tslab";
import { entriesOf, isFile, isFolder, putFile, textAt, watch } from "./files";
import { basename, resolve } from "./node/path";
import { process } from "./node/process";

/** The declaration files, by their paths. The build fills it in. */
declare const TYPE_FILES: string;

for (const [path, text] of Object.entries<string>(JSON.parse(TYPE_FILES))) putFile(path, text);

const system: ts.System = {
  args: [],
  newLine: "\n",
  useCaseSensitiveFileNames: true,
  write() {},
  writeFile() {},
  createDirectory() {},
  exit() {},
  resolvePath: resolve,
  realpath: resolve,
  getCurrentDirectory: process.cwd,
  getExecutingFilePath: () => "/typescript/typescript.js",
  readFile: (path) => textAt(resolve(path)),
  fileExists: (path) => isFile(resolve(path)),
  directoryExists: (path) => isFolder(resolve(path)),
  getDirectories: (path) =>
    entriesOf(resolve(path))
      .filter(isFolder)
      .map((one) => basename(one)),
  readDirectory: (path, endings = [""]) =>
    entriesOf(resolve(path)).filter(
      (one) => isFile(one) && endings.some((end) => one.endsWith(end)),
    ),
  watchFile(path, callback) {
    const { Changed, Deleted } = ts.FileWatcherEventKind;
    return { close: watch(path, () => callback(path, isFile(path) ? Changed : Deleted)) };
  },
};

(ts as unknown as { setSys(system: ts.System): void }).setSys(system);
