import { decode, parsePart } from "./xml";
import type { Entry } from "./zip";

/** A part that another refers to. Its `kind` is such as "worksheet" or "styles". */
export interface Related {
  id: string;
  kind: string;
  path: string;
  part?: Entry;
}

/** The parts that the part at `path` refers to, in an xlsx or xlsb package. "" is the package itself. */
export function relatedTo(entries: ReadonlyMap<string, Entry>, path: string): Related[] {
  const folder = path.slice(0, path.lastIndexOf("/") + 1);
  const related: Related[] = [];
  parsePart(entries.get(`${folder}_rels/${path.slice(folder.length)}.rels`), {
    open(name, attributes) {
      if (name !== "Relationship") return;
      const { Id: id = "", Type: type = "", Target: target = "" } = attributes();
      const steps: string[] = [];
      for (const step of ((target.startsWith("/") ? "" : folder) + decode(target))
        .toLowerCase()
        .split(/[/\\]/)) {
        if (step === "..") steps.pop();
        else if (step !== "" && step !== ".") steps.push(step);
      }
      const found = steps.join("/");
      related.push({
        id,
        kind: type.slice(type.lastIndexOf("/") + 1),
        path: found,
        part: entries.get(found),
      });
    },
  });
  return related;
}

/** An xlsx or xlsb workbook's main part, and the others by their kind or their id. */
export interface Package {
  main: Entry;
  partOf(kind: "styles" | "sharedStrings"): Entry | undefined;
  /** Undefined for a sheet that holds a chart, a dialog or macros. */
  worksheet(id?: string): Entry | undefined;
}

export function packageOf(entries: ReadonlyMap<string, Entry>): Package | undefined {
  const declared = relatedTo(entries, "").find(({ kind }) => kind === "officeDocument")?.path;
  const path = [declared ?? "", "xl/workbook.xml", "xl/workbook.bin"].find(
    (one) => one.includes("workbook") && entries.has(one),
  );
  if (path === undefined) return undefined;
  const related = relatedTo(entries, path);
  return {
    main: entries.get(path)!,
    partOf: (wanted) =>
      related.find(({ kind }) => kind === wanted)?.part ??
      entries.get(`xl/${wanted.toLowerCase()}${path.slice(-4)}`),
    worksheet: (wanted) =>
      related.find(({ id, kind }) => id === wanted && kind === "worksheet")?.part,
  };
}
