import { quote, reject } from "@sojourn/core/internal";
import type { Length } from "../platform";

const PIXELS: Record<string, number> = { px: 1, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, pt: 96 / 72 };

export function pixelsOf(field: string, length: Length): number {
  const [, number, unit] = /^\s*([\d.]+)\s*(px|in|cm|mm|pt)\s*$/.exec(String(length)) ?? [];
  const pixels = typeof length === "number" ? length : Number(number) * PIXELS[unit];
  if (pixels >= 96 && pixels <= 9600) return pixels;
  return reject(
    field,
    `is ${quote(length)}. Use 96 to 9600 pixels, or that much with a unit, such as "3.5in" or "85mm".`,
  );
}
