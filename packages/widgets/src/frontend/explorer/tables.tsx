import type { JSX } from "preact";
import type { ShownTable } from "../../explorer/contract";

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

type RemarksProps = { warnings?: readonly string[]; notes?: readonly string[] };

export function Remarks({ warnings = [], notes = [] }: RemarksProps): JSX.Element {
  return (
    <>
      {warnings.map((text) => (
        <p class="sojourn-warning">{text}</p>
      ))}
      {notes.map((text) => (
        <p class="sojourn-note">{text}</p>
      ))}
    </>
  );
}
