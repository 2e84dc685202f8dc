import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import temml from "temml";
import type { Panel } from "../../explorer/contract";

type Shown = NonNullable<Panel["formulas"]>[number];

function Formula({ title, latex, copies }: Shown): JSX.Element {
  const node = useRef<HTMLDivElement>(null);
  const [copied, setCopied] = useState<{ format: string; refused?: boolean }>();
  useLayoutEffect(() => {
    temml.render(latex, node.current!, { displayMode: true, throwOnError: false });
    setCopied(undefined);
  }, [latex]);
  // A page that is not served securely has no clipboard.
  const copy = async (format: string): Promise<void> =>
    navigator.clipboard.writeText(copies[format]);
  const press = (format: string): Promise<void> =>
    copy(format).then(
      () => setCopied({ format }),
      () => setCopied({ format, refused: true }),
    );
  return (
    <div class="sojourn-formula" role="group" aria-label={title}>
      <div class="sojourn-row">
        <strong>{title}</strong>
        <span class="sojourn-row">
          {Object.keys(copies).map((format) => (
            <button key={format} onClick={() => press(format)}>{`Copy as ${format}`}</button>
          ))}
          <span role="status">{copied && !copied.refused && "Copied"}</span>
        </span>
      </div>
      <div ref={node} tabIndex={0} />
      {copied?.refused && (
        <label>
          <span>The browser allows no copying here. Select this:</span>
          <input
            type="text"
            readOnly
            value={copies[copied.format]}
            onFocus={({ currentTarget }) => currentTarget.select()}
          />
        </label>
      )}
    </div>
  );
}

export function Formulas({ formulas }: { formulas: readonly Shown[] }): JSX.Element {
  return (
    <div>
      {formulas.map((formula, k) => (
        <Formula key={k} {...formula} />
      ))}
    </div>
  );
}
