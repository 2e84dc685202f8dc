import { HOW_TO_GET_CHROMIUM, onHeadlessPage, NoBrowser } from "@sojourn/kernel/internal";
import { PLOTLY_MIME } from "@sojourn/widgets/internal";
import { warn } from "../terminal";
import { isSkipped, type Notebook } from "./format";

declare const storedPicture: (figure: unknown) => Promise<{ png: string; size: object }>;

let warned = false;

/** Gives each figure of a notebook a PNG, made by Plotly itself in a headless browser. */
export async function addPictures({ cells }: Notebook): Promise<void> {
  const figures = cells
    .filter((cell) => !isSkipped(cell))
    .flatMap(({ outputs = [] }) => outputs)
    .flatMap((output) => ("data" in output && output.data[PLOTLY_MIME] ? [output] : []));
  if (figures.length === 0 || warned) return;
  try {
    for (const output of figures) {
      const { png, size } = await onHeadlessPage((page) =>
        page.evaluate(
          (json) => storedPicture(JSON.parse(json)),
          JSON.stringify(output.data[PLOTLY_MIME]),
        ),
      );
      output.data["image/png"] = png;
      output.metadata = { ...output.metadata, "image/png": size };
    }
  } catch (error) {
    if (!(error instanceof NoBrowser)) throw error;
    warned = true;
    warn([
      `${error.reason} The HTML has every figure, but the notebooks have no PNG copies for a git host. ${HOW_TO_GET_CHROMIUM}`,
    ]);
  }
}
