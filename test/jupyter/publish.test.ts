import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { paperModel, solve, sweep, sweepGrid } from "sojourn/core";
import { Figure, plotGrid, plotQueues, plotSeries, plotSweep } from "sojourn/widgets";
import { describe, expect, inject, it } from "vitest";
import { KernelClient } from "../../dist/cli/harness.js";
import { run, scratchFolder, sojourn } from "../support/command";
import { startBrowser, watchedPage } from "../support/lab.mjs";
import { writeNotebook } from "../support/notebook.mjs";

describe.skipIf(inject("withoutJupyter"))("publishing", () => {
  const folder = scratchFolder();
  const read = (name, encoding = "latin1") => readFileSync(join(folder, name), encoding);
  const curves = plotSweep(sweep(paperModel("c")), { title: "Load $\\rho$, at \\$5" });

  it("saves an SVG, a PDF and a PNG at the size asked for, all at once", async () => {
    const size = { width: "4in", height: "76.2mm" };
    await Promise.all(
      ["svg", "pdf", "png"].map((kind) =>
        curves.withTex().save(join(folder, "new", `a.${kind}`), size),
      ),
    );
    expect(read("new/a.svg", "utf8")).toMatch(
      /^<svg[^>]*width="384"[^]*>Load <[^]*data-c="1D70C"[^]*>, at \$5</,
    );
    expect(read("new/a.pdf")).toMatch(/\/MediaBox \[0 0 288 216\]/);
    expect(read("new/a.pdf")).toMatch(/\/Count 1\b/);
    const png = readFileSync(join(folder, "new/a.png"));
    expect([png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([1200, 900]);
  });

  it("saves a map of three winners as vectors alone, and in print in greys alone", async () => {
    const grid = sweepGrid(
      (load, s) => ({
        ...paperModel("c", load),
        queues: paperModel("c").queues.map((queue) => ({ ...queue, switchover: s })),
      }),
      {
        x: { from: 0.05, to: 0.95, points: 8 },
        y: { from: 0.05, to: 3, points: 8 },
      },
    );
    await plotGrid(grid).save(join(folder, "map.pdf"));
    expect(read("map.pdf")).not.toContain("/Subtype /Image");
    for (const figure of [plotGrid(grid), curves]) {
      await figure.forPrint().save(join(folder, "print.svg"));
      const drawn = read("print.svg").replace(/<rect class="scrollbar"[^>]*>/, "");
      const colours = [...drawn.matchAll(/rgb\((\d+), ?(\d+), ?(\d+)\)/g)];
      expect(new Set(colours.map(([, red]) => red)).size).toBeGreaterThan(2);
      expect(colours.filter(([, red, green, blue]) => red !== green || green !== blue)).toEqual([]);
      expect(read("print.svg")).not.toMatch(/<image|at \$5/);
    }
  });

  it("typesets only what the author wrote, and only when asked", async () => {
    const base = paperModel("a");
    const queues = base.queues.map((queue, i) => ({ ...queue, name: `$a^${i}$` }));
    const figure = plotQueues(solve({ ...base, queues }), { title: "$W_i$" });
    await figure.save(join(folder, "text.svg"));
    expect(read("text.svg")).not.toContain("-math");
    await figure.withTex().save(join(folder, "tex.svg"));
    expect(read("tex.svg").match(/class="\w+-math"/g)).toEqual(['class="gtitle-math"']);
    expect(read("tex.svg")).toContain(">$a^2$<");
  });

  it("keeps a curve on its axes when a formula makes the legend taller", async () => {
    const series = [
      { name: "$\\frac{a}{b}$", x: [0, 1], y: [0, 1] },
      { name: "b", x: [0], y: [0] },
    ];
    await plotSeries(series).withTex().save(join(folder, "tall.svg"));
    const svg = read("tall.svg");
    const [, top] = /class="xy" transform="translate\([\d.]+, ?([\d.]+)\)/.exec(svg);
    const [, start] = /class="js-line" d="M[\d.]+,([\d.]+)/.exec(svg);
    const [, zero] = /class="(?:yzl zl|ygrid) crisp" transform="translate\(0, ?([\d.]+)\)/.exec(
      svg,
    );
    expect(Number(top) + Number(start)).toBeCloseTo(Number(zero), 1);
  });

  it("drops a save that is interrupted, and is free for the next", async () => {
    const kernel = await KernelClient.start(folder);
    try {
      await kernel.execute(
        'import { plotSeries } from "sojourn/widgets"; const dots = (n) => plotSeries([{ name: "a", x: [...Array(n).keys()], y: Math.sin, style: "points" }])',
      );
      const long = kernel.execute('await dots(4e5).save("long.pdf")');
      setTimeout(() => kernel.process.kill("SIGINT"), 3000);
      expect((await long).reply.ename).toBe("Interrupted");
      expect((await kernel.execute('await dots(3).save("short.pdf")')).reply.status).toBe("ok");
      expect(readdirSync(folder).filter((name) => /^(long|short)/.test(name))).toEqual([
        "short.pdf",
      ]);
    } finally {
      kernel.close();
    }
  });

  it("refuses what it cannot save, by name", async () => {
    await expect(curves.save("a.eps")).rejects.toThrow(/path is "a.eps".*\.svg, \.pdf or \.png/);
    await expect(curves.save("a.svg", { width: 3.5 })).rejects.toThrow(/width is 3.5.*"3.5in"/);
    await expect(curves.save("a.png", { dpi: 1e5 })).rejects.toThrow(/dpi is 100000/);
    await expect(new Figure({ data: [{ type: "sankey" }] }).save("a.svg")).rejects.toThrow(
      /sankey/,
    );
    expect(() => curves.withTex().withLayout({ title: { text: "$\\nope$" } })).toThrow(/nope/);
  });

  it("writes the paper's figures and table, and without a browser all but the pictures", async () => {
    const reproduce = (name, env) =>
      run(process.execPath, ["scripts/paper.mjs", join(folder, name)], {
        env: { ...process.env, ...env },
      });
    const [whole, bare] = [
      await reproduce("whole"),
      await reproduce("bare", { SOJOURN_CHROMIUM: "none" }),
    ];
    expect([whole.code, bare.code]).toEqual([0, 0]);
    expect(bare.stderr).toMatch(/pictures were skipped.*Install Chromium/);
    const files = readdirSync(join(folder, "whole"));
    expect(files).toEqual(
      expect.arrayContaining(["figure-4b.pdf", "figure-5c.svg", "table-1-times.tex"]),
    );
    expect(readdirSync(join(folder, "bare"))).toEqual(
      files.filter((name) => /csv$|tex$/.test(name)),
    );
  });

  it("saves from a cell, and shows Markdown as Jupyter does", async () => {
    writeFileSync(
      join(folder, "a dot.svg"),
      '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>',
    );
    const markdown = String.raw`# Results $x$

## The second part

<div style="color: red; position: fixed" onclick="alert(1)">Red, with $y^2$</div>
<script>alert(2)</script>

<!-- hidden -->
[bad](javascript:alert(3)) [next](other.ipynb#Top) costs \$5, see setup.py

\begin{align}
a &= b \label{one} \\
c &< d
\end{align}

| $|x|$ | $n$th |
|---|---|
| $P(A|B)$ | \\(x_1 * x_2\\) |

- [x] done, with $$u = v
- w$$ and $\nope$

![one](a%20dot.svg) <img src="a dot.svg" width="20" onerror="alert(4)"> ![lost](lost.png)`;
    const old = {
      output_type: "display_data",
      metadata: {},
      data: { "text/html": "<b>kept</b><script>alert(5)</script>" },
    };
    const notebook = writeNotebook(folder, "notes.ipynb", [
      { cell_type: "markdown", source: markdown },
      { source: "throw 1", metadata: { tags: ["skip-execution"] }, outputs: [old] },
      'import { plotSeries } from "sojourn/widgets";\nawait plotSeries([{ name: "a", x: [1], y: [2] }]).save("cell.pdf")',
    ]);
    const { code, stderr } = await sojourn(["run", notebook, "--out", join(folder, "out")]);
    expect(code, stderr).toBe(0);
    expect(stderr).toMatch(/Warning: "lost.png" is no image/);
    expect(stderr).toMatch(/formula "\$\\\\nope\$" is shown as text/);
    expect(read("cell.pdf")).toMatch(/^%PDF/);

    const browser = await startBrowser();
    try {
      const page = await watchedPage(browser);
      await page.goto(pathToFileURL(join(folder, "out", "notes.html")).href);
      const each = (selector, read) => page.locator(selector).evaluateAll(read);
      expect(await each("h1, h2", (all) => all.map(({ id }) => id))).toEqual([
        "Results-$x$",
        "The-second-part",
      ]);
      expect(await each("img", (all) => all.map((one) => one.naturalWidth))).toEqual([7, 7, 0]);
      expect(await page.getByText("Red, with").getAttribute("style")).toBe("color:red");
      expect(await page.locator("[role=math] svg").count()).toBe(8);
      expect(await page.locator("td [role=math], li :checked").count()).toBe(3);
      expect(
        await page.locator("main :is(script, [onclick], [onerror], [href^=javascript])").count(),
      ).toBe(0);
      expect(await page.getByText("next").getAttribute("href")).toBe("other.html#Top");
      expect(await page.locator("main").innerText()).toMatch(
        /^(?![^]*hidden)[^]*costs \$5[^]*kept/,
      );
      await page.getByText("All notebooks").click();
      await page.getByText("Results x").click();
      expect([await page.title(), page.faults]).toEqual(["Results x", []]);
    } finally {
      await browser.close();
    }
  });
});
