import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";

export const zipped = (files) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]),
    ),
  );

/** An archive with one of its parts rewritten. */
export function edited(bytes, path, edit) {
  const parts = unzipSync(bytes);
  return zipSync({ ...parts, [path]: strToU8(edit(strFromU8(parts[path]))) });
}
