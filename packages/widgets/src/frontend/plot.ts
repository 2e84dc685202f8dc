import Plotly from "plotly.js/dist/plotly-cartesian.min.js";
import type { FigureClick } from "../controls/figure-widget";
import type { FigureSpec } from "../figures/figure";
import { BY_THEME, CURSOR } from "../figures/style";
import { moveCursor } from "./cursors";
import { heightOf, withSettledMargins, offerFile, pictureOf } from "./pictures";
import { learnLabels } from "./tex";

const systemDark = matchMedia("(prefers-color-scheme: dark)");

type Theme = "light" | "dark";

function pageTheme(): Theme {
  const jupyterLight = document.body.dataset.jpThemeLight;
  return (jupyterLight === undefined ? systemDark.matches : jupyterLight === "false")
    ? "dark"
    : "light";
}

/** A copy that Plotly may mutate, with the colours of the theme `from` replaced by those of `to`. */
function themed({ data, layout }: FigureSpec, from: Theme, to: Theme): FigureSpec {
  let json = JSON.stringify({ data, layout });
  for (const [light, dark] of from === to ? [] : BY_THEME) {
    json = to === "dark" ? json.replaceAll(light, dark) : json.replaceAll(dark, light);
  }
  return JSON.parse(json);
}

interface PlotlyNode extends HTMLElement, Partial<FigureSpec> {
  on?(event: string, listener: (event: { points: Record<string, never>[] }) => void): void;
}

/** A drawn plot as a data URL: at its present zoom, without its hidden curves, on a light background. */
export const pictureOfPlot = (node: PlotlyNode, format: "png" | "svg"): Promise<string> =>
  pictureOf(themed(node as FigureSpec, pageTheme(), "light"), format, 2);

const SVG_BUTTON = {
  name: "toSvg",
  title: "Download plot as an SVG",
  icon: Plotly.Icons.disk,
  click: async (node: PlotlyNode) => offerFile("figure.svg", await pictureOfPlot(node, "svg")),
};

const CONFIG = {
  displaylogo: false,
  modeBarButtonsToRemove: ["select2d", "lasso2d"],
  toImageButtonOptions: { scale: 2 },
  modeBarButtonsToAdd: [SVG_BUTTON],
};

/** A figure in the page. It follows its node's width and the theme, and keeps the user's zoom. */
export class Plot {
  onClick?: (click: FigureClick) => void;
  private figure?: FigureSpec;
  private width = 0;
  private listening = false;
  /** The last drawing as JSON, without the cursors' positions. */
  private drawnKey = "";
  private readonly redraw = (): void => void this.paint();
  // JupyterLab hides the page for a frame as its theme changes, and hidden labels cannot be measured.
  private readonly theme = new MutationObserver(() =>
    requestAnimationFrame(() => requestAnimationFrame(this.redraw)),
  );
  // Asking the node for its width at each drawing would make the page lay itself out twice.
  private readonly size = new ResizeObserver(([{ contentRect }]) => {
    const width = Math.floor(contentRect.width);
    if (width === this.width) return;
    this.width = width;
    requestAnimationFrame(this.redraw);
  });

  constructor(private readonly node: PlotlyNode) {
    node.classList.add("sojourn-plot");
    this.size.observe(node);
    this.theme.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
    systemDark.addEventListener("change", this.redraw);
  }

  /** Draws `figure`. The zoom is kept for as long as `view` stays the same. */
  draw(figure: FigureSpec, view = "same"): Promise<void> {
    this.figure = { data: figure.data, layout: { uirevision: view, ...figure.layout } };
    this.node.style.height = `${heightOf(figure)}px`;
    return this.paint();
  }

  dispose(): void {
    this.figure = undefined;
    this.size.disconnect();
    this.theme.disconnect();
    systemDark.removeEventListener("change", this.redraw);
    Plotly.purge(this.node);
  }

  private async paint(): Promise<void> {
    const { node, figure } = this;
    // A notebook keeps distant outputs out of the page; they are drawn once they have a width.
    if (!figure || (this.width ||= node.clientWidth) === 0) return;
    const { data, layout } = themed(figure, "light", pageTheme());
    const before = this.drawnKey;
    const cursors = data.flatMap((trace, k) => (trace.meta === CURSOR ? [k] : []));
    const fixed = data.map((trace, k) =>
      cursors.includes(k) ? { ...trace, x: null, y: null } : trace,
    );
    this.drawnKey = JSON.stringify([fixed, layout, this.width]);
    const onlyCursors = this.drawnKey === before && cursors.length > 0;
    if (onlyCursors && cursors.every((k) => moveCursor(node, k, data[k]))) return;
    const config = { ...CONFIG, typesetMath: learnLabels(figure) };
    const key = this.drawnKey;
    let sized: FigureSpec = { data, layout: { width: this.width, ...layout } };
    if (config.typesetMath) sized = await withSettledMargins(sized);
    // A later drawing, or the plot's end, may have come meanwhile.
    if (key !== this.drawnKey || !this.figure) return;
    await Plotly.react(node, { ...sized, config });
    if (this.listening) return;
    this.listening = true;
    node.on?.("plotly_click", ({ points: [point] }) =>
      this.onClick?.({
        x: point.x,
        y: point.y,
        trace: point.curveNumber,
        index: point.pointNumber,
      }),
    );
  }
}
