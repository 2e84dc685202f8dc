import { escapeHtml, pageHtml } from "@sojourn/widgets/internal";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { writeWhole } from "../files";

const LIST = '<ul class="sojourn-contents">';
const LINK = '<nav class="sojourn-nav">';

/** The index page's file: index.html, unless that is a notebook's page or someone else's. */
export function indexName(out: string, names: readonly string[]): string {
  for (let k = 0; ; k++) {
    const name = k === 0 ? "index" : k === 1 ? "contents" : `contents-${k}`;
    const path = join(out, `${name}.html`);
    const isFree = !existsSync(path) || readFileSync(path, "utf8").includes(`</h1>\n${LIST}`);
    if (isFree && !names.includes(name)) return `${name}.html`;
  }
}

export const linkToIndex = (index: string): string =>
  `${LINK}<a href="${index}">All notebooks</a></nav>`;

/** Lists every notebook's page in the folder, those of earlier runs too. */
export function writeIndex(out: string, index: string): void {
  const items = readdirSync(out)
    .sort()
    .flatMap((name) => {
      const notebook = name.replace(/html$/, "ipynb");
      if (!name.endsWith(".html") || !existsSync(join(out, notebook))) return [];
      const page = readFileSync(join(out, name), "utf8");
      if (!page.includes(LINK)) return [];
      const [, title] = /<title>([^<]*)/.exec(page)!;
      const link = (file: string, text: string): string =>
        `<a href="${escapeHtml(encodeURIComponent(file))}">${text}</a>`;
      return `<li>${link(name, title)} <small>${link(notebook, escapeHtml(notebook))}</small></li>`;
    });
  const body = `<h1>Notebooks</h1>\n${LIST}\n${items.join("\n")}\n</ul>`;
  writeWhole(join(out, index), pageHtml("Notebooks", body));
}
