import Plotly from "plotly.js/dist/plotly-cartesian.min.js";
import type { FigureFile } from "../figures/file";
import { type Attributes, type FigureSpec, PICTURE_WIDTH } from "../protocol/mime";
import { learnLabels } from "./tex";

const widthOf = ({ layout }: FigureSpec): number => Number(layout?.width ?? PICTURE_WIDTH);
export const heightOf = ({ layout }: FigureSpec): number => Number(layout?.height ?? 400);

/** A heat map with more patches than this stays a bitmap. */
const MOST_PATCHES = 50_000;

/** Converts Plotly's heat map bitmap to vector paths, one for each colour. */
async function patchesOf(image: SVGImageElement): Promise<Element | undefined> {
  const picture = Object.assign(new Image(), { src: image.href.baseVal });
  await picture.decode();
  const { width, height } = picture;
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d")!;
  context.drawImage(picture, 0, 0);
  const pixels = new Uint32Array(context.getImageData(0, 0, width, height).data.buffer);
  const paths = new Map<number, string[]>();
  let patches = 0;
  for (let top = 0, bottom = 1; top < height; top = bottom++) {
    const row = pixels.subarray(top * width, (top + 1) * width);
    while (bottom < height && row.every((pixel, x) => pixel === pixels[bottom * width + x])) {
      bottom++;
    }
    for (let left = 0, right = 1; left < width; left = right++) {
      while (right < width && row[right] === row[left]) right++;
      if (++patches > MOST_PATCHES) return undefined;
      if (!paths.has(row[left])) paths.set(row[left], []);
      paths.get(row[left])!.push(`M${left},${top}H${right}V${bottom}H${left}Z`);
    }
  }
  const make = (name: string): Element => document.createElementNS(image.namespaceURI, name);
  const [x, y, across, up] = ["x", "y", "width", "height"].map((key) => +image.getAttribute(key)!);
  const group = make("g");
  group.setAttribute("transform", `translate(${x},${y}) scale(${across / width},${up / height})`);
  for (const [pixel, outlines] of paths) {
    const [red, green, blue, alpha] = new Uint8Array(Uint32Array.of(pixel).buffer);
    const path = group.appendChild(make("path"));
    path.setAttribute("d", outlines.join(""));
    path.setAttribute("fill", `rgb(${red},${green},${blue})`);
    path.setAttribute("fill-opacity", (alpha / 255).toFixed(3));
  }
  return group;
}

async function allVectors(url: string): Promise<string> {
  const start = url.indexOf(",") + 1;
  const svg = new DOMParser().parseFromString(
    decodeURIComponent(url.slice(start)),
    "image/svg+xml",
  );
  for (const image of svg.querySelectorAll<SVGImageElement>(".hm image")) {
    image.replaceWith((await patchesOf(image)) ?? image);
  }
  return url.slice(0, start) + encodeURIComponent(new XMLSerializer().serializeToString(svg));
}

/**
 * Plotly measures typeset labels after it has placed the curves. If they then widen a margin, the
 * axes move and the curves do not. So the margins are found first, in a drawing that nobody sees.
 */
export async function withSettledMargins(figure: FigureSpec): Promise<FigureSpec> {
  if (!learnLabels(figure)) return figure;
  const node = document.body.appendChild(document.createElement("div"));
  node.style.cssText = "position: fixed; left: -9999px";
  try {
    const { data, layout } = JSON.parse(JSON.stringify(figure));
    const size = { width: widthOf(figure), height: heightOf(figure) };
    await Plotly.react(node, {
      data,
      layout: { ...layout, ...size },
      config: { typesetMath: true },
    });
    const { l, r, t, b } = (node as unknown as { _fullLayout: { _size: Attributes } })._fullLayout
      ._size;
    const margin = { ...(figure.layout.margin as Attributes), l, r, t, b };
    return { data: figure.data, layout: { ...figure.layout, margin } };
  } finally {
    Plotly.purge(node);
    node.remove();
  }
}

/** A figure as a data URL, drawn by Plotly on a light background. */
export async function pictureOf(
  figure: FigureSpec,
  format: "png" | "svg" = "png",
  scale = 1.25,
): Promise<string> {
  const size = { width: widthOf(figure), height: heightOf(figure) };
  const { data, layout } = JSON.parse(JSON.stringify(await withSettledMargins(figure)));
  const url = await Plotly.toImage(
    { data, layout, config: { typesetMath: learnLabels(figure) } },
    { format, ...size, scale: format === "png" ? scale : 1 },
  );
  return format === "svg" ? allVectors(url) : url;
}

/** What a notebook output stores for a figure's picture. */
export async function storedPicture(
  figure: FigureSpec,
): Promise<{ png: string; size: { width: number } }> {
  const url = await pictureOf(figure);
  return { png: url.slice(url.indexOf(",") + 1), size: { width: widthOf(figure) } };
}

/** Makes the browser download `url` under the file name `name`. */
export function offerFile(name: string, url: string): void {
  Object.assign(document.createElement("a"), { download: name, href: url }).click();
}

export async function downloadFigure({ figure, format, scale, path }: FigureFile): Promise<void> {
  offerFile(path.replace(/.*[/\\]/, ""), await pictureOf(figure, format as "png" | "svg", scale));
}
