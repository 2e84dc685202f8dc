// Cells read files without waiting, so the worker gets a copy of those in the file browser.
import type { Files } from "../messages";

interface Entry {
  path: string;
  type: string;
  format: "text" | "json" | "base64" | null;
  last_modified: string;
  size?: number;
  content: unknown;
}

/** The part of JupyterLab's contents manager that is used here. */
export interface Contents {
  get(path: string, options: object): Promise<Entry>;
  save(path: string, options: object): Promise<Entry>;
  fileChanged: Record<
    "connect" | "disconnect",
    (listener: (_: unknown, change: { newValue?: Partial<Entry> | null }) => void) => void
  >;
}

function bytesOf({ format, content }: Entry): Uint8Array {
  if (format !== "base64") {
    return new TextEncoder().encode(
      typeof content === "string" ? content : JSON.stringify(content),
    );
  }
  const text = atob(content as string);
  return new Uint8Array(text.length).map((_, k) => text.charCodeAt(k));
}

const base64Of = (bytes: Uint8Array): Promise<string> =>
  new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^[^,]*,?/, ""));
    reader.readAsDataURL(new Blob([bytes as Uint8Array<ArrayBuffer>]));
  });

export class Drive {
  /** The version of each file that the worker has. */
  private sent = new Map<string, string>();
  private hasChanged = true;

  constructor(private readonly contents: Contents) {
    contents.fileChanged.connect(this.onChange);
  }

  close(): void {
    this.contents.fileChanged.disconnect(this.onChange);
  }

  /** The files, other than notebooks, that have changed since the last call. */
  async changes(): Promise<Files> {
    if (!this.hasChanged) return [];
    this.hasChanged = false;
    const entries = await this.filesIn("");
    const earlier = this.sent;
    this.sent = new Map(entries.map((one) => [one.path, `${one.last_modified} ${one.size}`]));
    const files: Files = [...earlier.keys()]
      .filter((path) => !this.sent.has(path))
      .map((path) => [path, null]);
    for (const { path } of entries.filter(
      (one) => earlier.get(one.path) !== this.sent.get(one.path),
    )) {
      files.push([
        path,
        bytesOf(await this.contents.get(path, { content: true, type: "file", format: "base64" })),
      ]);
    }
    return files;
  }

  async write(path: string, bytes: Uint8Array): Promise<void> {
    for (const { index } of path.matchAll(/\//g)) {
      const folder = path.slice(0, index);
      await this.contents
        .get(folder, { content: false })
        .catch(() => this.contents.save(folder, { type: "directory" }));
    }
    await this.contents.save(path, {
      type: "file",
      format: "base64",
      content: await base64Of(bytes),
    });
  }

  private readonly onChange = (
    _: unknown,
    { newValue }: { newValue?: Partial<Entry> | null },
  ): void => {
    this.hasChanged ||= newValue?.type !== "notebook";
  };

  private async filesIn(folder: string): Promise<Entry[]> {
    const entries = (await this.contents.get(folder, { content: true })).content as Entry[];
    const found = entries.map((one) =>
      one.type === "directory" ? this.filesIn(one.path) : one.type === "notebook" ? [] : [one],
    );
    return (await Promise.all(found)).flat();
  }
}
