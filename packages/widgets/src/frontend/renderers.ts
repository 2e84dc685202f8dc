import type { IRenderMime } from "@jupyterlab/rendermime-interfaces";
import { Panel, Widget } from "@lumino/widgets";
import type { FigureSpec } from "../figures/figure";
import {
  foreignTraces,
  LIVE_MIME,
  liveBundle,
  type LiveData,
  type MimeBundle,
  PLOTLY_MIME,
  type Snapshot,
  SNAPSHOT_MIME,
  WIDGET_MIME,
} from "../protocol/mime";
import { recoverDraft } from "./draft-stores";
import { storedPicture } from "./pictures";
import { Plot } from "./plot";
import { whenIdle } from "./idle";

/** Bubbles from a SnapshotRenderer, with its snapshot, to the output that holds it. */
const SNAPSHOT_EVENT = "sojourn-snapshot";

type Output = IRenderMime.IMimeModel;

/**
 * Writes `data` to an output, and then a PNG of its figure, for viewers without the extension.
 * Rendering the PNG blocks the page, so this waits until the user is idle.
 */
async function store(output: Output, data: MimeBundle, stillWanted: () => boolean): Promise<void> {
  // Voilà hands over plain data, since it saves nothing.
  if (!output.setData) return;
  const write = (options: object): void =>
    output.setData(options as IRenderMime.IMimeModel.ISetDataOptions);
  const isNew = data !== output.data;
  await whenIdle();
  if (isNew && stillWanted()) write({ data });
  const figure = data[PLOTLY_MIME] as FigureSpec | undefined;
  const picture = figure && stillWanted() && (await storedPicture(figure));
  if (!picture || !stillWanted()) return;
  write({
    data: { ...data, "image/png": picture.png },
    metadata: { ...output.metadata, "image/png": picture.size },
  });
}

/** Draws the figure that an output holds under Plotly's standard MIME type. */
export class FigureRenderer extends Widget implements IRenderMime.IRenderer {
  private readonly plot = new Plot(this.node.appendChild(document.createElement("div")));
  private drawn = "";

  async renderModel(output: Output): Promise<void> {
    const json = JSON.stringify(output.data[PLOTLY_MIME]);
    // Storing the PNG calls this method again.
    if (json === this.drawn) return;
    this.drawn = json;
    this.addClass("sojourn-figure");
    this.node.setAttribute("role", "figure");
    this.node.setAttribute("aria-label", String(output.data["text/plain"] ?? "A figure"));
    const [foreign] = foreignTraces({ data: JSON.parse(json).data ?? [] });
    if (foreign) return this.decline(foreign, output.data["image/png"]);
    await this.plot.draw(JSON.parse(json));
    if (!output.data["image/png"]) {
      void store(output, output.data, () => !this.isDisposed && this.drawn === json);
    }
  }

  private decline(type: string, png: unknown): void {
    const note = Object.assign(document.createElement("p"), {
      className: "sojourn-note",
      textContent: `Sojourn does not draw ${type} traces. For plotly.py's figures, install plotly where Jupyter runs.`,
    });
    const picture = Object.assign(new Image(), {
      alt: "",
      src: `data:image/png;base64,${png ?? ""}`,
    });
    this.node.replaceChildren(...(png ? [picture] : []), note);
  }

  override dispose(): void {
    this.plot.dispose();
    super.dispose();
  }
}

/** Shows nothing, and passes the snapshot that it is given on to be saved. */
export class SnapshotRenderer extends Widget implements IRenderMime.IRenderer {
  async renderModel({ data }: Output): Promise<void> {
    const detail = { figure: data[PLOTLY_MIME], ...(data[SNAPSHOT_MIME] as object) };
    // It is rendered first, and put in its place afterwards.
    await Promise.resolve();
    this.node.dispatchEvent(new CustomEvent(SNAPSHOT_EVENT, { bubbles: true, detail }));
  }
}

export interface Registry {
  addFactory(factory: IRenderMime.IRendererFactory, rank: number): void;
  createRenderer(mimeType: string): IRenderMime.IRenderer;
  getFactory(mimeType: string): unknown;
}

/** How often to check whether a widget manager has appeared. */
const POLL_MS = 300;

/**
 * Shows a widget while its model is live, and otherwise what it last looked like. The widget
 * manager's own renderer does the live part, but is seen only once it has a view.
 */
export class LiveRenderer extends Panel implements IRenderMime.IRenderer {
  /** The application-wide registry, which is the only one in Voilà. */
  static appRegistry?: Registry;
  private output?: Output;
  private modelId?: string;
  private version = 0;
  private readonly observer = new MutationObserver(() => this.choose());
  private live?: IRenderMime.IRenderer;
  private fallback?: Widget;
  private factory?: unknown;
  private pollTimer?: number;

  constructor() {
    super();
    this.addClass("sojourn-live");
    this.node.addEventListener(SNAPSHOT_EVENT, (event) => {
      event.stopPropagation();
      const data = liveBundle(this.modelId!, (event as CustomEvent<Snapshot>).detail);
      const isNew = (type: string): boolean =>
        JSON.stringify(data[type]) !== JSON.stringify(this.output!.data[type]);
      if (Object.keys(data).some(isNew)) this.save(data);
    });
  }

  async renderModel(output: Output): Promise<void> {
    this.output = output;
    const modelId = (output.data[WIDGET_MIME] as { model_id?: string } | undefined)?.model_id ?? "";
    if (modelId === this.modelId) return;
    this.modelId = modelId;
    // An output area renders first and adds to its layout afterwards; its registry is found then.
    await Promise.resolve();
    for (const part of [...this.widgets]) part.dispose();
    this.live = this.fallback = this.factory = undefined;
    recoverDraft(this, output.data[LIVE_MIME] as unknown as LiveData);
    if (output.data[PLOTLY_MIME] && !output.data["image/png"]) this.save(output.data);
    this.connect();
    this.choose();
    clearInterval(this.pollTimer);
    if (modelId && !this.isDisposed) {
      this.pollTimer = window.setInterval(() => this.connect(), POLL_MS);
    }
  }

  override dispose(): void {
    clearInterval(this.pollTimer);
    this.observer.disconnect();
    super.dispose();
  }

  private registry(): Registry | undefined {
    let holder = this.parent as (Widget & { rendermime?: Registry }) | null;
    while (holder && !holder.rendermime) holder = holder.parent;
    return holder?.rendermime ?? LiveRenderer.appRegistry;
  }

  /**
   * A notebook that is being opened shows its outputs before it has a widget manager, which then
   * announces itself only by replacing the factory of widget renderers.
   */
  private connect(): void {
    const registry = this.registry();
    const factory = registry?.getFactory(WIDGET_MIME);
    if (!this.modelId || !registry || !factory || factory === this.factory) return;
    this.factory = factory;
    this.live?.dispose();
    this.live = registry.createRenderer(WIDGET_MIME);
    this.live.hide();
    this.addWidget(this.live);
    this.observer.observe(this.live.node, { childList: true });
    void this.live.renderModel(this.output!);
  }

  private choose(): void {
    const isLive = Boolean(this.live?.node.querySelector(".jupyter-widgets"));
    this.live?.setHidden(!isLive);
    if (isLive) clearInterval(this.pollTimer);
    if (isLive) this.fallback?.dispose();
    else if (!this.fallback || this.fallback.isDisposed) {
      this.addWidget((this.fallback = this.fallbackOf(this.output!)));
    }
  }

  private fallbackOf(output: Output): Widget {
    const fallback = new Panel();
    const { caption } = output.data[LIVE_MIME] as unknown as LiveData;
    const type =
      [PLOTLY_MIME, "text/html", "text/plain"].find((one) => output.data[one]) ?? "text/plain";
    const picture =
      type === PLOTLY_MIME ? new FigureRenderer() : this.registry()?.createRenderer(type);
    const note = new Widget({ node: document.createElement("p") });
    note.node.textContent = `${caption && type !== "text/plain" ? `${caption}. ` : ""}Run this cell to bring back its controls.`;
    note.addClass("sojourn-note");
    fallback.addClass("sojourn-still");
    if (picture) fallback.addWidget(picture);
    fallback.addWidget(note);
    void picture?.renderModel({
      data: output.data,
      metadata: output.metadata,
      trusted: output.trusted,
      setData: () => {},
    });
    return fallback;
  }

  private save(data: MimeBundle): void {
    const version = ++this.version;
    void store(this.output!, data, () => version === this.version && !this.isDisposed);
  }
}
