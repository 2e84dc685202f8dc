import type { Command, Option } from "commander";
import { numberOption } from "../parsers";

const portOption = (first: number): Option =>
  numberOption("--port <port>", `the port on loopback (default: the first free one from ${first})`);

// Each command is imported on use, so that `sojourn solve` does not load notebook libraries.
export function addNotebookCommands(program: Command): void {
  program
    .command("explore")
    .description("open the explorer in a browser; it needs no Python")
    .argument("[file]", "a model file or an order file (default: the paper's Model a)")
    .addOption(portOption(8890))
    .option("--no-browser", "only print the address")
    .action(async (path: string | undefined, flags) =>
      (await import("../explore")).exploreFile(path, flags),
    );

  program
    .command("run")
    .description("run notebooks through the kernel, and write them as .ipynb and .html")
    .argument("<notebooks...>", "notebook files, or folders of them")
    .requiredOption("--out <folder>", "where to write them")
    .option(
      "-p, --parameter <name=value>",
      'a new value for the cell tagged "parameters"; may be repeated',
      (text: string, earlier: string[] = []) => [...earlier, text],
    )
    .option("--no-pictures", "do not look for Chromium to make the notebooks' PNG pictures")
    .option("--no-html", "write the notebooks only")
    .action(async (paths: string[], flags) =>
      (await import("../notebook/run")).runNotebooks(paths, flags),
    );

  program
    .command("lab")
    .description("open JupyterLab, from an environment of its own")
    .argument(
      "[folder]",
      "the folder to open; a new one gets the bundled notebooks (default: notebooks)",
    )
    .addOption(portOption(8888))
    .option("--python <path>", "the Python 3 to make the environment with")
    .option("--home <folder>", "where the environment and its settings are kept", ".sojourn")
    .option("--no-browser", "only print the address")
    .option("--set-up-only", "make the environment and stop")
    .action(async (folder: string | undefined, flags) =>
      (await import("../jupyter/lab")).lab(folder, flags),
    );

  program
    .command("install")
    .description("add the kernel and the extension to an existing Jupyter")
    .option("--python <path>", "the Python of that Jupyter (default: the jupyter on the PATH)")
    .option("--remove", "take them out again")
    .action(async (flags) => (await import("../jupyter/install")).install(flags));
}
