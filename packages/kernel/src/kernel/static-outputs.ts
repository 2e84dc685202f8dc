// nbconvert and Quarto run a notebook into a page that has no extension and no kernel. There, a figure
// or a widget's picture needs HTML that draws itself.
import {
  escapeHtml,
  figureHtml,
  LIVE_MIME,
  type MimeBundle,
  platform,
  PLOTLY_MIME,
  WIDGET_MIME,
} from "@sojourn/widgets/internal";

/** Undefined under the clients that ask for no input, and yet draw figures themselves: Voilà and ours. */
export function staticOutputs(): ((data: MimeBundle) => MimeBundle) | undefined {
  const { SOJOURN_OWN_CLIENT, VOILA_REQUEST_URL, VOILA_PREHEAT, SERVER_SOFTWARE } = process.env;
  if (
    SOJOURN_OWN_CLIENT ||
    VOILA_REQUEST_URL ||
    VOILA_PREHEAT ||
    SERVER_SOFTWARE?.startsWith("voila")
  ) {
    return undefined;
  }
  let hasPlotly = false;
  return (given) => {
    const data = { ...given };
    delete data[WIDGET_MIME];
    if (!data[PLOTLY_MIME]) return data;
    // The first figure carries Plotly for all. Those pages are light, whatever the system's theme.
    const script = hasPlotly
      ? "globalThis.drawSojourn?.()"
      : `document.body.dataset.jpThemeLight ??= "true";${platform.pageAsset("page.js")}`;
    hasPlotly = true;
    const text = `<pre>${escapeHtml(String(data["text/plain"] ?? ""))}</pre>`;
    const html = data[LIVE_MIME]
      ? figureHtml(data[PLOTLY_MIME]) + text
      : figureHtml(data[PLOTLY_MIME], text);
    return { ...data, "text/html": `${html}<script>${script}</script>` };
  };
}
