import { readFileSync } from "node:fs";
import { join } from "node:path";

const ROOT = join(__dirname, "..", "..");

export const VERSION: string = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version;

export const KERNEL_SCRIPT = join(ROOT, "dist", "kernel", "main.js");
export const EXTENSION = join(ROOT, "dist", "widgets", "labextension");
export const NOTEBOOKS = join(ROOT, "notebooks");
