// The settings that few order files need. Their keys are the library's option names.
import type { JSX } from "preact";
import { Checkbox, Choice, optionsOf, TextField } from "./fields";

interface Setting {
  label: string;
  /** A text field has an `example`, a dropdown has `choices`, and a checkbox has neither. */
  example?: string;
  choices?: Record<string, string>;
  /** The column or table without which the setting is hidden. */
  needs?: "time" | "quantity" | "locations" | "headers";
}

const AS_SHOWN = { "": "As the file shows" };

const SETTINGS: Record<string, Setting> = {
  order: { label: "Order key", example: "Order,date(Placed)" },
  queuePart: { label: "Parts of the queue's code", example: "1-2" },
  queueChars: { label: "Characters of the queue's code", example: "1-3" },
  keep: { label: "Real names", example: "NA, Total" },
  sheet: { label: "Sheet", example: "Lines" },
  encoding: { label: "Encoding", example: "windows-1250" },
  decimal: {
    label: "Decimal mark",
    choices: { ...AS_SHOWN, ".": "Point", ",": "Comma" },
    needs: "quantity",
  },
  dateOrder: {
    label: "Dates",
    choices: {
      ...AS_SHOWN,
      "day-first": "Day first",
      "month-first": "Month first",
      "year-first": "Year first",
    },
    needs: "time",
  },
  timeScale: {
    label: "Times count",
    choices: {
      ...AS_SHOWN,
      milliseconds: "Milliseconds",
      seconds: "Seconds",
      minutes: "Minutes",
      hours: "Hours",
      days: "Days",
      "spreadsheet-days": "A spreadsheet's days",
      "unix-seconds": "Unix seconds",
      "unix-milliseconds": "Unix milliseconds",
      "sas-seconds": "SAS seconds",
      "sas-days": "SAS days",
      "one-day": "The clock of one day",
    },
    needs: "time",
  },
  zone: { label: "Time zone", example: "Europe/Amsterdam", needs: "time" },
  locationsSheet: { label: "Sheet of the products", example: "Stock", needs: "locations" },
  locationsProduct: { label: "Their product column", example: "#1", needs: "locations" },
  locationsQueue: { label: "Their queue column", example: "#3", needs: "locations" },
  headersSheet: { label: "Sheet of the headers", example: "Orders", needs: "headers" },
  headersOrder: { label: "Their order column", example: "Id", needs: "headers" },
  fillDown: { label: "Fill orders down" },
  skipHidden: { label: "Skip hidden rows" },
  compact: { label: "Compact model" },
};

const ELSEWHERE: Record<string, string> = { hours: "Working hours", timeUnit: "Times are in" };
const labelOf = (option: string): string | undefined =>
  SETTINGS[option]?.label ?? ELSEWHERE[option];

export type Chosen = Record<string, string>;
export type Present = Record<NonNullable<Setting["needs"]>, unknown>;

const offered = (present: Present): [string, Setting][] =>
  Object.entries(SETTINGS).filter(([, { needs }]) => !needs || present[needs]);

/** The library's options, for the settings that are offered and set. */
export function optionsFrom(chosen: Chosen, present: Present): Record<string, unknown> {
  const set = offered(present).filter(([option]) => chosen[option]?.trim());
  return Object.fromEntries(
    set.map(([option, { example, choices }]) => {
      const value = chosen[option].trim();
      return [
        option,
        option === "keep" ? value.split(/\s*,\s*/) : example || choices ? value : true,
      ];
    }),
  );
}

/** Replaces the option names in a library message with this form's labels. */
export function withLabels(message: string): string {
  return message.replace(/the option (\w+)|^(\w+)(?= is needed)/g, (whole, inside, first) => {
    const label = labelOf(inside ?? first);
    return label ? `“${label}”` : whole;
  });
}

export const asksForSetting = (message: string): boolean =>
  [...message.matchAll(/the option (\w+)/g)].some(([, option]) => option in SETTINGS);

interface OrderSettingsProps {
  chosen: Chosen;
  present: Present;
  /** Whether an error or warning names one of these settings. */
  asked: boolean;
  onChange(chosen: Chosen): void;
}

export function OrderSettings(props: OrderSettingsProps): JSX.Element {
  const { chosen, present, asked, onChange } = props;
  const inUse = Object.keys(optionsFrom(chosen, present)).length > 0;
  return (
    <details class="sojourn-more" open={asked || inUse || undefined}>
      <summary>More ways to read it</summary>
      <div class="sojourn-row">
        {offered(present).map(([option, { label, example, choices }]) => {
          const value = chosen[option] ?? "";
          const set = (next: string): void => onChange({ ...chosen, [option]: next });
          const field = { label, caption: label, value, onChange: set };
          if (choices) {
            return <Choice<string> key={option} {...field} options={optionsOf(choices)} />;
          }
          if (example) {
            return <TextField key={option} {...field} class="sojourn-name" placeholder={example} />;
          }
          const toggle = (on: boolean): void => set(on ? "on" : "");
          return <Checkbox key={option} label={label} value={value !== ""} onChange={toggle} />;
        })}
      </div>
    </details>
  );
}
