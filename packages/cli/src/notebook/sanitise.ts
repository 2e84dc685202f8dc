import { quote } from "@sojourn/core/internal";
import { readFileSync } from "node:fs";
import { extname, resolve } from "node:path";
import sanitizeHtml from "sanitize-html";
import { warn } from "../terminal";
import { type Cell, joined } from "./format";

/** Where a cell's images may be: among its attachments, or in files beside its notebook. */
export interface ImageSources extends Pick<Cell, "attachments"> {
  folder: string;
}

const IMAGE = /^\.(png|jpe?g|gif|webp|avif|bmp|svg)$/;
const SUBTYPES: Record<string, string> = { jpg: "jpeg", svg: "svg+xml" };
const REMOTE = /^(https?:)?\/\//i;
/** The allowed CSS properties. `position` and the like are left out, to prevent overlays. */
const STYLES =
  "color background background-color font font-family font-size font-style font-weight text-align text-decoration vertical-align line-height white-space width height max-width min-width display float clear border border-top border-right border-bottom border-left border-color border-radius border-collapse padding padding-top padding-right padding-bottom padding-left margin margin-top margin-right margin-bottom margin-left";

function decoded(address: string): string {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}

/** An image as a data URL, so that the page needs no other file. */
function embedded(source: string, { attachments = {}, folder }: ImageSources): string {
  if (/^data:image\//i.test(source)) return source;
  const name = decoded(source.replace(/[?#].*/, ""));
  if (name.startsWith("attachment:")) {
    const [type, data] =
      Object.entries(attachments[name.replace("attachment:", "")] ?? {})[0] ?? [];
    if (type) return `data:${type};base64,${joined(data).replace(/\s/g, "")}`;
  }
  try {
    const [, kind] = IMAGE.exec(extname(name).toLowerCase())!;
    const contents = readFileSync(resolve(folder, name), "base64");
    return `data:image/${SUBTYPES[kind] ?? kind};base64,${contents}`;
  } catch {
    warn([`${quote(source)} is no image that can be read from ${folder}, so the page lacks it.`]);
    return "";
  }
}

/** HTML without scripts, comments or frames. Images are embedded, and links to notebooks lead to their pages. */
export function sanitised(html: string, sources: ImageSources): string {
  const more = "img details summary del ins center font big strike tt";
  return sanitizeHtml(html, {
    allowedTags: [...sanitizeHtml.defaults.allowedTags, ...more.split(" ")],
    allowedAttributes: {
      "*": "id class style title lang dir align width height colspan rowspan".split(" "),
      a: ["href", "name"],
      img: ["src", "alt"],
      font: ["color", "size", "face"],
      ol: ["start", "type"],
      details: ["open"],
    },
    allowedSchemesByTag: { img: ["data"] },
    allowedStyles: {
      "*": Object.fromEntries(STYLES.split(" ").map((name) => [name, [/^(?!.*url\()[^\\]*$/i]])),
    },
    transformTags: {
      a: (tagName, { href, ...rest }) => ({
        tagName,
        attribs: {
          ...rest,
          ...(href && { href: href.replace(/^([^:]+)\.ipynb(?=#|$)/, "$1.html") }),
        },
      }),
      // The page makes no network requests, so a remote image is shown as its URL.
      img: (tagName, { src = "", ...rest }): sanitizeHtml.Tag =>
        REMOTE.test(src)
          ? { tagName: "span", attribs: { title: src }, text: `[${rest.alt || "Image"}: ${src}]` }
          : { tagName, attribs: { ...rest, src: embedded(src, sources) } },
    },
  });
}
