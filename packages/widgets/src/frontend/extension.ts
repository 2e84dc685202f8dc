// The JupyterLab extension: our widgets' views, and the renderers of our outputs.
import { IJupyterWidgetRegistry } from "@jupyter-widgets/base";
import { IRenderMimeRegistry } from "@jupyterlab/rendermime";
import type { IRenderMime } from "@jupyterlab/rendermime-interfaces";
import {
  EARLIER_MODULE,
  FIGURE_MIME,
  LIVE_MIME,
  MODULE,
  PLOTLY_MIME,
  SNAPSHOT_MIME,
} from "../protocol/mime";
import { downloadFigure } from "./pictures";
import { FigureRenderer, LiveRenderer, type Registry, SnapshotRenderer } from "./renderers";
import * as widgets from "./widgets";

const widgetPlugin = {
  id: "sojourn:widgets",
  description: "Sojourn's figure and explorer widgets.",
  autoStart: true,
  requires: [IJupyterWidgetRegistry],
  activate(_app: unknown, registry: IJupyterWidgetRegistry): void {
    for (const module of [MODULE, EARLIER_MODULE]) {
      registry.registerWidget({ ...module, exports: { ...widgets } });
    }
  },
};

// No renderer is marked safe, so an untrusted notebook shows its stored PNGs instead.
const figuresOf = (type: string): IRenderMime.IRendererFactory => ({
  safe: false,
  mimeTypes: [type],
  createRenderer: () => new FigureRenderer(),
});

/**
 * Jupyter keeps one renderer for each MIME type, and the last registered wins. So take Plotly's
 * type only if it is free: plotly.py's extension draws more kinds of trace, and should win.
 */
const standInPlugin = {
  id: "sojourn:stand-in",
  description: "Draws Plotly's figures where no other extension does.",
  autoStart: true,
  requires: [IRenderMimeRegistry],
  activate(_app: unknown, registry: Registry): void {
    LiveRenderer.appRegistry = registry;
    if (!registry.getFactory(PLOTLY_MIME)) registry.addFactory(figuresOf(PLOTLY_MIME), 0);
  },
};

/** For a kernel in the browser, which has no Chromium of its own to draw a file. */
const downloadPlugin = {
  id: "sojourn:download",
  description: "Downloads a figure as a file.",
  autoStart: true,
  activate(app: { commands: { addCommand(id: string, options: object): unknown } }): void {
    app.commands.addCommand("sojourn:download-figure", { execute: downloadFigure });
  },
};

export const plugins = [widgetPlugin, standInPlugin, downloadPlugin];

export const renderers: IRenderMime.IExtension[] = [
  { id: "sojourn:figures", rank: -10, dataType: "json", rendererFactory: figuresOf(FIGURE_MIME) },
  {
    id: "sojourn:snapshots",
    rank: -20,
    dataType: "json",
    rendererFactory: {
      safe: false,
      mimeTypes: [SNAPSHOT_MIME],
      createRenderer: () => new SnapshotRenderer(),
    },
  },
  {
    id: "sojourn:live",
    rank: -20,
    dataType: "json",
    rendererFactory: {
      safe: false,
      mimeTypes: [LIVE_MIME],
      createRenderer: () => new LiveRenderer(),
    },
  },
];
