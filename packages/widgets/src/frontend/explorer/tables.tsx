import type { JSX } from "preact";
import type { ShownTable } from "../../explorer/views";

type TablesProps = { tables: readonly ShownTable[]; label?: string };

export function Tables({ tables, label = "Results" }: TablesProps): JSX.Element | null {
  if (tables.length === 0) return null;
  return (
    <div class="sojourn-tables" tabIndex={0} role="region" aria-label={label}>
      {tables.map(({ title, columns, cells, figures, marked }) => {
        const align = (c: number): string | undefined => (figures[c] ? "sojourn-right" : undefined);
        return (
          <table>
            {title && <caption>{title}</caption>}
            <thead>
              {columns && (
                <tr>
                  {columns.map((text, c) => (
                    <th class={align(c)}>{text}</th>
                  ))}
                </tr>
              )}
            </thead>
            <tbody>
              {cells.map((row, r) => (
                <tr class={r === marked ? "sojourn-marked" : undefined}>
                  {row.map((text, c) => (
                    <td class={text.length > 48 ? "sojourn-prose" : align(c)}>{text}</td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        );
      })}
    </div>
  );
}

interface RemarksProps {
  warnings?: readonly string[];
  notes?: readonly string[];
  /** The remarks of one kind past this many are folded away. */
  most?: number;
}

export function Remarks({ warnings = [], notes = [], most = 3 }: RemarksProps): JSX.Element {
  const list = (texts: readonly string[], kind: string): JSX.Element => {
    const lines = texts.map((text) => <p class={`sojourn-${kind}`}>{text}</p>);
    if (lines.length <= most + 1) return <>{lines}</>;
    return (
      <>
        {lines.slice(0, most)}
        <details class="sojourn-more">
          <summary>{`${lines.length - most} more ${kind}s`}</summary>
          {lines.slice(most)}
        </details>
      </>
    );
  };
  return (
    <>
      {list(warnings, "warning")}
      {list(notes, "note")}
    </>
  );
}
