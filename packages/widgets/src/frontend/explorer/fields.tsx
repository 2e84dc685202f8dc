import { createContext, type JSX } from "preact";
import { useContext, useState } from "preact/hooks";

/** The model paths of the fields that failed validation. */
export const InvalidFields = createContext<readonly string[]>([]);

/**
 * Whether a fault in all of `list` marks `field`. It marks entries, as in `travel[0][1]`, and a
 * whole column, as in `batches[].probability`, but not one entry's field, as in `route[0].lead`.
 */
const isEntryOf = (field: string, list: string): boolean =>
  field.startsWith(list) && /^(\[\d+\])+$|^\[\]/.test(field.slice(list.length));

export function useIsInvalid(field?: string): boolean {
  const faults = useContext(InvalidFields);
  return (
    field !== undefined &&
    faults.some(
      (fault) =>
        field === fault ||
        isEntryOf(field, fault) ||
        fault.startsWith(`${field}[`) ||
        (/(service|switchover)$/.test(fault) && field.startsWith(`${fault}.`)),
    )
  );
}

/** A number, or a fraction such as 1/3. Anything else stays text, for the validator to explain. */
export function parseNumber(text: string): number {
  const [top, bottom = "1", ...more] = text.split("/");
  const value = top.trim() === "" || more.length > 0 ? NaN : Number(top) / Number(bottom);
  return Number.isFinite(value) ? value : (text as unknown as number);
}

const showNumber = (value: unknown, digits: number): string =>
  typeof value === "number" ? String(Number(value.toPrecision(digits))) : String(value ?? "");

export interface FieldProps<T> {
  label: string;
  /** Text shown before a text box or dropdown. */
  caption?: string;
  value: T;
  onChange(value: T): void;
  /** Its path in the model. */
  field?: string;
  class?: string;
  placeholder?: string;
}

function captioned(caption: string | undefined, control: JSX.Element): JSX.Element {
  if (caption === undefined) return control;
  return (
    <label>
      <span>{caption}</span>
      {control}
    </label>
  );
}

/** A text box that keeps the typed text for as long as it parses to `value`. */
export function Typed<T>(
  props: FieldProps<T> & {
    parse(text: string): T;
    show(value: T): string;
    onStep?(direction: number): void;
  },
): JSX.Element {
  const { label, value, onChange, parse, show, onStep } = props;
  const [typed, setTyped] = useState<string>();
  const text =
    typed !== undefined && JSON.stringify(parse(typed)) === JSON.stringify(value)
      ? typed
      : show(value);
  return captioned(
    props.caption,
    <input
      type="text"
      class={props.class}
      placeholder={props.placeholder}
      aria-label={label}
      title={label}
      aria-invalid={useIsInvalid(props.field)}
      spellcheck={false}
      value={text}
      onInput={({ currentTarget }) => {
        setTyped(currentTarget.value);
        onChange(parse(currentTarget.value));
      }}
      onKeyDown={(event) => {
        const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
        if (!direction || !onStep) return;
        event.preventDefault();
        onStep(direction);
      }}
    />,
  );
}

export function TextField(props: FieldProps<string>): JSX.Element {
  return <Typed {...props} parse={(text) => text} show={(text) => text} />;
}

/** A number field. The arrow keys step it by 1 if `whole`, else in its second significant digit. */
export function NumberField({
  whole,
  digits = 6,
  ...props
}: FieldProps<number> & { whole?: boolean; digits?: number }): JSX.Element {
  const { value, onChange } = props;
  const onStep = (direction: number): void => {
    const step = whole ? 1 : 10 ** (Math.floor(Math.log10(Math.abs(value) || 1)) - 1);
    if (typeof value === "number") {
      onChange(Math.max(0, Number((value + direction * step).toPrecision(12))));
    }
  };
  return (
    <Typed
      {...props}
      class={`sojourn-number ${props.class ?? ""}`}
      parse={parseNumber}
      show={(number) => showNumber(number, digits)}
      onStep={onStep}
    />
  );
}

export function ListField(props: FieldProps<number[]>): JSX.Element {
  const parse = (text: string): number[] =>
    text
      .split(/[\s,;]+/)
      .filter(Boolean)
      .map(parseNumber);
  return (
    <Typed class="sojourn-list" {...props} parse={parse} show={(values) => values.join(", ")} />
  );
}

interface ChoiceProps<T> extends FieldProps<T> {
  options: readonly (readonly [T, string])[];
}

export function Choice<T extends string>(
  props: ChoiceProps<T> & { disabled?: boolean },
): JSX.Element {
  const { label, value, options, onChange, disabled } = props;
  return captioned(
    props.caption,
    <select
      aria-label={label}
      title={label}
      value={value}
      disabled={disabled}
      onChange={({ currentTarget }) => onChange(currentTarget.value as T)}
    >
      {options.map(([key, text]) => (
        <option value={key}>{text}</option>
      ))}
    </select>,
  );
}

export const optionsOf = <T extends object>(labels: T): [keyof T & string, string][] =>
  Object.entries(labels) as [keyof T & string, string][];

/** Options that are their own labels. */
export const namedOptions = (names: string[]): [string, string][] =>
  names.map((name) => [name, name]);

export function Checkbox({ label, value, onChange }: FieldProps<boolean>): JSX.Element {
  return (
    <label>
      <input
        type="checkbox"
        checked={value}
        onChange={({ currentTarget }) => onChange(currentTarget.checked)}
      />
      {label}
    </label>
  );
}

export function Remove(props: { label: string; disabled?: boolean; onClick(): void }): JSX.Element {
  const { label, disabled, onClick } = props;
  return (
    <button
      class="sojourn-remove"
      aria-label={label}
      title={label}
      disabled={disabled}
      onClick={onClick}
    >
      ×
    </button>
  );
}

interface MoversProps {
  /** What is moved, such as "stop". Its rows are numbered from 1. */
  what: string;
  index: number;
  count: number;
  onMove(by: number): void;
}

/** Buttons that move a table's row up and down. The focus follows the row. */
export function Movers({ what, index, count, onMove }: MoversProps): JSX.Element {
  const canMove = (from: number, by: number): boolean => from + by >= 0 && from + by < count;
  const labelOf = (k: number, by: number): string =>
    `Move ${what} ${k + 1} ${by < 0 ? "earlier" : "later"}`;
  const move = (by: number, button: HTMLElement): void => {
    const next = labelOf(index + by, canMove(index + by, by) ? by : -by);
    onMove(by);
    button.closest("table")!.querySelector<HTMLElement>(`[aria-label="${next}"]`)!.focus();
  };
  return (
    <>
      {[-1, 1].map((by) => (
        <button
          class="sojourn-remove"
          aria-label={labelOf(index, by)}
          disabled={!canMove(index, by)}
          onClick={({ currentTarget }) => move(by, currentTarget)}
        >
          {by < 0 ? "↑" : "↓"}
        </button>
      ))}
    </>
  );
}

export function Headings({ texts }: { texts: string[] }): JSX.Element {
  return (
    <thead>
      <tr>
        {texts.map((text) => (
          <th>{text}</th>
        ))}
      </tr>
    </thead>
  );
}

/** A row of tabs that the arrow keys move along. */
export function Tabs<T extends string>(props: ChoiceProps<T>): JSX.Element {
  const { label, value, options, onChange } = props;
  const onKeyDown = (event: KeyboardEvent): void => {
    const at = options.findIndex(([key]) => key === value);
    const next = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    const index = (next + options.length) % options.length;
    onChange(options[index][0]);
    ((event.currentTarget as HTMLElement).children[index] as HTMLElement).focus();
  };
  return (
    <div role="tablist" aria-label={label} onKeyDown={onKeyDown}>
      {options.map(([key, text]) => (
        <button
          key={key}
          role="tab"
          aria-selected={key === value}
          tabIndex={key === value ? 0 : -1}
          onClick={() => onChange(key)}
        >
          {text}
        </button>
      ))}
    </div>
  );
}
