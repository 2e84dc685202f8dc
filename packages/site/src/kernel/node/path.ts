// Stands in for `node:path`. Relative paths start from the notebook's folder.
import * as pathe from "pathe";
import { process } from "./process";

export const { basename, dirname, extname, isAbsolute, join, normalize, parse, sep } = pathe;
export const resolve = (...parts: string[]): string => pathe.resolve(process.cwd(), ...parts);
export const relative = (from: string, to: string): string =>
  pathe.relative(resolve(from), resolve(to));

export default { ...pathe, resolve, relative };
