import { cpSync, existsSync, mkdirSync, realpathSync, renameSync, rmSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join } from "node:path";
import { Failure } from "../failure";
import { atPath, writeWhole } from "../files";
import { EXTENSION, KERNEL_SCRIPT } from "../installation";
import { KERNELSPEC } from "../notebook/format";
import { say, warn } from "../terminal";
import { findPython, outputOf } from "./python";

const placesIn = (data: string): [kernel: string, extension: string] => [
  join(data, "kernels", KERNELSPEC.name),
  join(data, "labextensions", "sojourn-jupyterlab"),
];

/** This Node by its link on the PATH, which outlives an upgrade where its resolved path does not. */
function lastingNode(): string {
  const links = (process.env.PATH ?? "")
    .split(delimiter)
    // These folders belong to one project, or to one shell.
    .filter((folder) => isAbsolute(folder) && !/node_modules|multishell/.test(folder))
    .map((folder) => join(folder, basename(process.execPath)));
  return (
    links.find((link) => existsSync(link) && realpathSync(link) === process.execPath) ??
    process.execPath
  );
}

export function installInto(data: string): void {
  if (!existsSync(join(EXTENSION, "package.json"))) {
    throw new Failure(
      `The JupyterLab extension is missing from ${EXTENSION}. In a clone, run "npm run build"; otherwise install Sojourn again.`,
    );
  }
  const [kernel, extension] = placesIn(data);
  // Copy to a staging folder first, so that Jupyter never sees a partial extension.
  const staged = join(data, ".sojourn-extension");
  atPath(data, () => {
    rmSync(staged, { recursive: true, force: true });
    cpSync(EXTENSION, staged, { recursive: true });
    rmSync(extension, { recursive: true, force: true });
    mkdirSync(dirname(extension), { recursive: true });
    renameSync(staged, extension);
  });
  const { display_name, language } = KERNELSPEC;
  const spec = {
    argv: [lastingNode(), KERNEL_SCRIPT, "{connection_file}"],
    display_name,
    language,
    interrupt_mode: "message",
  };
  atPath(kernel, () => cpSync(join(__dirname, "logos"), kernel, { recursive: true }));
  writeWhole(join(kernel, "kernel.json"), JSON.stringify(spec, null, 2));
}

/** The data folders of an existing Jupyter, in the order that it searches them. */
function dataFolders(python?: string): string[] {
  const command = python === undefined ? ["jupyter"] : [...findPython(python), "-m", "jupyter"];
  const paths = outputOf([...command, "--paths", "--json"]);
  if (paths?.startsWith("{")) return JSON.parse(paths).data;
  const where = python === undefined ? "on the PATH" : `in ${python}`;
  throw new Failure(
    `No Jupyter was found ${where}. Name its Python with --python, or use "sojourn lab", which brings its own.`,
    2,
  );
}

export function install({ python, remove }: { python?: string; remove?: boolean }): void {
  const folders = dataFolders(python);
  if (remove) {
    const present = folders.flatMap(placesIn).filter((path) => existsSync(path));
    for (const path of present) atPath(path, () => rmSync(path, { recursive: true }));
    return say(
      present.length > 0
        ? `Removed ${present.join(" and ")}.`
        : "Sojourn was not installed in this Jupyter.",
    );
  }
  installInto(folders[0]);
  say(
    `Added the kernel "${KERNELSPEC.display_name}" and its extension in ${folders[0]}. Restart Jupyter to use them.`,
  );
  const manager = join("labextensions", "@jupyter-widgets", "jupyterlab-manager");
  if (!folders.some((folder) => existsSync(join(folder, manager)))) {
    warn([
      `This Jupyter has no widget extension, so controls will not show. Run: ${python ?? "python"} -m pip install jupyterlab_widgets`,
    ]);
  }
}
