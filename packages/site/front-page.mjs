// The site's first page. Its links are relative, so that the site works under any path.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { escapeHtml, pageHtml } from "../../dist/widgets/internal.js";

const STYLE = `main { max-width: 720px }
.ways { display: flex; flex-wrap: wrap; gap: 12px; margin: 24px 0 }
.ways a { flex: 1 1 260px; padding: 12px 16px; border: 1px solid var(--jp-border-color1); border-radius: 8px; color: inherit; text-decoration: none }
.ways a:hover { background: var(--jp-layout-color2) }
.ways strong { display: block; color: var(--jp-brand-color1); font-size: 19px }`;

const inLab = (name) => `notebooks/lab/index.html?path=${encodeURIComponent(name)}`;

export function frontPage(folder) {
  const names = readdirSync(folder)
    .filter((name) => name.endsWith(".ipynb"))
    .sort();
  const items = names.map((name) => {
    const { cells } = JSON.parse(readFileSync(join(folder, name), "utf8"));
    const [, title] = /^# (.*)/.exec([cells[0].source].flat().join(""));
    return `<li><a href="${inLab(name)}">${escapeHtml(title)}</a></li>`;
  });
  const body = `<h1>Sojourn</h1>
<p>One server cycles over N queues, and customers arrive in batches that span them: an order over a warehouse's aisles, a page over I/O buffers.
Sojourn answers, exactly, <strong>how long until the whole batch is done, and which service discipline is best?</strong></p>
<div class="ways">
<a href="explorer/index.html"><strong>Open the explorer</strong>Edit a model with a mouse, or read an order file and find a roster.</a>
<a href="${inLab(names[0])}"><strong>Take the tour</strong>The library in five minutes, in a notebook. Choose Run, and then Run All Cells.</a>
</div>
<p>Everything is computed in your browser. Your files and edits stay there too, so download what you want to keep.</p>
<h2>Notebooks</h2>
<ol>
${items.join("\n")}
</ol>
<p>After J. P. van der Gaast, I. J. B. F. Adan and R. B. M. de Koster (2017),
<a href="https://doi.org/10.1007/s11134-016-9513-y">The analysis of batch sojourn-times in polling systems</a>. Sojourn is under the <a href="LICENSE.txt">MIT licence</a>.</p>`;
  return pageHtml("Sojourn", body, { style: STYLE });
}
