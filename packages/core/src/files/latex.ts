import { layOut, type Report, type Table } from "../text/report";

const GREEK =
  "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon varphi chi psi omega";
const CAPITALS = "ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega";
const SYMBOLS = "±pm ≤le ≥ge ≠ne ≈approx ×times ·cdot →rightarrow ←leftarrow ∞infty µmu";

const inMaths = (list: string): string[][] =>
  list.split(" ").map((entry) => [entry[0], `$\\${entry.slice(1)}$`]);

/** Replacements for TeX's special characters, and for those that pdfTeX cannot print. */
const MARKS: Record<string, string> = {
  ...Object.fromEntries([
    ...[..."#$%&_{}"].map((mark) => [mark, `\\${mark}`]),
    ...GREEK.split(" ").map((name, k) => [
      String.fromCharCode(0x3b1 + k),
      name === "o" ? "$o$" : `$\\${name}$`,
    ]),
    ...inMaths(CAPITALS),
    ...inMaths(SYMBOLS),
  ]),
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  '"': "\\texttt{\\char34}",
  "`": "\\textasciigrave{}",
  "²": "$^2$",
  "³": "$^3$",
  "−": "$-$",
  "–": "--",
  "—": "---",
  "…": "\\dots{}",
};

export function escapeLatex(text: string): string {
  return (
    text
      .normalize()
      .replace(/[\s\p{Cc}]+/gu, " ")
      .replace(/./gu, (mark, at, all) =>
        mark === "-" && all[at + 1] === "-" ? "-{}" : (MARKS[mark] ?? mark),
      )
      // After \\ or a rule, LaTeX would read a leading [ or * as that command's option.
      .replace(/^[[*]/, "{$&}")
  );
}

function figureLatex(text: string): string {
  return escapeLatex(text)
    .replace(/(-?[\d.]+)e\+?(-?\d+)/g, "$$$1\\times10^{$2}$$")
    .replace(/(^|[ (])-(?=\d)/g, "$1$$-$$");
}

/** A table with more rows becomes a longtable, which may span pages. */
const PAGE = 45;

/** The font-size commands that make `rows` fit the article class's text width of 345 pt. */
function sizeFor(rows: readonly (readonly string[])[], columns: number): string {
  const longest = (c: number): number =>
    rows.reduce((most, row) => Math.max(most, row[c]?.length ?? 0), 0);
  const letters = Array.from({ length: columns }, (_, c) => longest(c)).reduce((a, b) => a + b);
  if (4.8 * letters + 12 * columns <= 345) return "";
  const room = (345 - 6 * columns) / (4.8 * letters);
  return `\\setlength{\\tabcolsep}{3pt}\\${room > 0.93 ? "small" : room > 0.85 ? "footnotesize" : "scriptsize"}`;
}

interface LatexOptions {
  caption?: string;
  label?: string;
  tex?: boolean;
  foot: readonly string[];
}

function tableLatex(table: Table, { caption, label, tex, foot }: LatexOptions): string {
  const heading = (text: string): string =>
    tex
      ? text
          // As in Pandoc, a formula has no space just inside its signs, and no digit after them.
          .split(/(\$(?!\s)[^$]+(?<!\s)\$(?!\d))/)
          .map((piece, k) => (k % 2 ? piece : escapeLatex(piece)))
          .join("")
      : escapeLatex(text);
  const { cells, figures, marked } = layOut(table, Infinity);
  const width = Math.max(1, figures.length, table.columns?.length ?? 0);
  const spec = Array.from({ length: width }, (_, c) => (figures[c] ? "r" : "l")).join("");
  const row = (texts: string[]): string => `  ${texts.join(" & ")} \\\\`;
  const head = ["  \\toprule"];
  if (table.columns?.length) head.push(row(table.columns.map(heading)), "  \\midrule");
  const body = cells.map((texts, r) =>
    row(
      texts
        .map((text, c) => (figures[c] ? figureLatex : escapeLatex)(text))
        .map((text) => (r === marked && text ? `\\textbf{${text}}` : text)),
    ),
  );
  const name =
    caption === undefined
      ? ""
      : `\\caption{${heading(caption)}}${label ? `\\label{${label}}` : ""}`;
  const remarks = foot.map((text) => `{\\footnotesize ${escapeLatex(text)}\\par}`);
  const size = sizeFor([table.columns ?? [], ...cells], width);
  const lines =
    cells.length > PAGE
      ? [
          size && `{${size}`,
          `\\begin{longtable}{${spec}}`,
          name && `  ${name} \\\\`,
          ...head,
          "  \\endfirsthead",
          ...head,
          "  \\endhead",
          ...body,
          "  \\bottomrule",
          `\\end{longtable}${size && "}"}`,
          ...remarks,
        ]
      : [
          "\\begin{table}[htbp]",
          "\\centering",
          name,
          size,
          `\\begin{tabular}{${spec}}`,
          ...head,
          ...body,
          "  \\bottomrule",
          "\\end{tabular}",
          remarks.length > 0 ? "\\par\\smallskip\\raggedright" : "",
          ...remarks,
          "\\end{table}",
        ];
  return lines.filter(Boolean).join("\n");
}

/** A report as booktabs tables, rounded as displayed, with its warnings under the last table. */
export function reportToLatex(
  { formula, tables, warnings = [], notes = [] }: Report,
  { caption, label, tex }: Omit<LatexOptions, "foot"> = {},
): string {
  const foot = [...warnings.map((text) => `Warning: ${text}`), ...notes];
  const parts = tables.map((table, k) =>
    tableLatex(table, {
      caption:
        (k === 0 ? caption : undefined) ?? table.title ?? (k === 0 && label ? "" : undefined),
      label: k === 0 ? label : undefined,
      tex,
      foot: k === tables.length - 1 ? foot : [],
    }),
  );
  const equation =
    label && tables.length === 0
      ? ["\\begin{equation}\\label{" + label + "}", "\\end{equation}"]
      : ["\\[", "\\]"];
  if (formula) parts.unshift(equation.join(`\n${formula.latex}\n`));
  const text = parts.join("\n\n");
  const accents = /[^\n -~]/.test(text) ? " and \\usepackage[T1]{fontenc}" : "";
  const long = tables.some(({ rows }) => rows.length > PAGE);
  return `% Needs \\usepackage{${formula ? "amsmath," : ""}booktabs${long ? ",longtable" : ""}}${accents}\n${text}\n`;
}
