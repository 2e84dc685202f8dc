import type { Json } from "@sojourn/widgets/internal";

export const kernelInfo = (version: string): Json => ({
  protocol_version: "5.3",
  implementation: "sojourn",
  implementation_version: version,
  language_info: {
    name: "typescript",
    version: "5.0.4",
    mimetype: "text/typescript",
    file_extension: ".ts",
    // JupyterLab reads the first key, and the classic notebook the others.
    codemirror_mode: { mode: "typescript", name: "javascript", typescript: true },
    pygments_lexer: "typescript",
  },
  banner: `Sojourn ${version}: TypeScript for polling systems, on tslab`,
  help_links: [],
  debugger: false,
});
