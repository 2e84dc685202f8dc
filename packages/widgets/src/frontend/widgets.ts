import { DOMWidgetModel, DOMWidgetView } from "@jupyter-widgets/base";
import type { Download, ExplorerState, Link } from "../explorer/contract";
import { mountExplorer } from "./explorer/explorer";
import { cellStore } from "./draft-stores";
import { Plot } from "./plot";

export class FigureModel extends DOMWidgetModel {}
export class ExplorerModel extends DOMWidgetModel {}
/** These two are only in the widget state that earlier releases saved. */
export class SnapshotModel extends DOMWidgetModel {}
export class SnapshotView extends DOMWidgetView {}

export class FigureView extends DOMWidgetView {
  private plot?: Plot;

  override render(): void {
    const plot = (this.plot = new Plot(this.el.appendChild(document.createElement("div"))));
    const draw = (): void =>
      void plot.draw({ data: this.model.get("data"), layout: this.model.get("plot_layout") });
    plot.onClick = (click) => this.send({ click: { ...click } });
    this.el.classList.add("sojourn-figure");
    this.listenTo(this.model, "change", draw);
    draw();
  }

  override remove(): unknown {
    this.plot?.dispose();
    return super.remove();
  }
}

export class ExplorerView extends DOMWidgetView {
  private unmount?: () => void;

  override render(): void {
    const { model } = this;
    const listen = (
      events: string,
      callback: (content: { download: Download }) => void,
    ): (() => void) => {
      model.on(events, callback);
      return () => void model.off(events, callback);
    };
    const link: Link = {
      state: () => model.attributes as ExplorerState,
      onChange: (callback) => listen("change comm_live_update", callback),
      onDownload: (callback) => listen("msg:custom", ({ download }) => callback(download)),
      send: (message, bytes) => this.send(message as never, bytes && [bytes.slice().buffer]),
      connected: () => model.comm_live,
      canExport: true,
    };
    this.unmount = mountExplorer(this.el, { link, store: cellStore(this.luminoWidget) });
  }

  override remove(): unknown {
    this.unmount?.();
    return super.remove();
  }
}
