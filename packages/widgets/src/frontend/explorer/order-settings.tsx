// The settings that few order files need. Their keys are the library's option names.
import type { JSX } from "preact";
import { READING_LABELS } from "../../explorer/page-words";
import { Checkbox, Choice, optionsOf, TextField } from "./fields";

interface Setting {
  /** A text field has an `example`, a dropdown has `choices`, and a checkbox has neither. */
  example?: string;
  choices?: Record<string, string>;
  /** The column or table without which the setting is hidden. */
  needs?: "time" | "quantity" | "locations" | "headers";
}

const AS_SHOWN = { "": "As the file shows" };

const SETTINGS: Record<string, Setting> = {
  order: { example: "Order,date(Placed)" },
  where: { example: "Site=North" },
  queuePart: { example: "1-2" },
  queueChars: { example: "1-3" },
  keep: { example: "NA, Total" },
  sheet: { example: "Lines" },
  encoding: { example: "windows-1250" },
  decimal: {
    choices: { ...AS_SHOWN, ".": "Point", ",": "Comma" },
    needs: "quantity",
  },
  dateOrder: {
    choices: {
      ...AS_SHOWN,
      "day-first": "Day first",
      "month-first": "Month first",
      "year-first": "Year first",
    },
    needs: "time",
  },
  timeScale: {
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
  workdays: { example: "Mon-Fri", needs: "time" },
  zone: { example: "Europe/Amsterdam", needs: "time" },
  locationsSheet: { example: "Stock", needs: "locations" },
  locationsProduct: { example: "#1", needs: "locations" },
  locationsQueue: { example: "#3", needs: "locations" },
  headersSheet: { example: "Orders", needs: "headers" },
  headersOrder: { example: "Id", needs: "headers" },
  fillDown: {},
  skipHidden: {},
  compact: {},
  profile: { needs: "time" },
};

const labelOf = (option: string): string =>
  option === "order" ? "Order key" : READING_LABELS[option as keyof typeof READING_LABELS];

/** Such as "Site=North,East; Type=Pick". */
const whereIn = (text: string): Record<string, string[]> =>
  Object.fromEntries(
    text.split(";").map((part) => {
      const [column, ...values] = part.split("=");
      return [
        column.trim(),
        values
          .join("=")
          .trim()
          .split(/\s*,\s*/),
      ];
    }),
  );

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
      if (option === "where") return [option, whereIn(value)];
      if (option === "keep") return [option, value.split(/\s*,\s*/)];
      return [option, example || choices ? value : true];
    }),
  );
}

/** The inverse of `optionsFrom`. An `order` that is one of the `columns` is not a setting. */
export function chosenIn(options: object, columns: readonly string[]): Chosen {
  const textOf = (option: string, value: unknown): string =>
    option === "where"
      ? Object.entries(value as object)
          .map((entry) => entry.join("="))
          .join("; ")
      : String(value);
  const set = Object.entries(options).filter(
    ([option, value]) => option in SETTINGS && !(option === "order" && columns.includes(value)),
  );
  return Object.fromEntries(set.map(([option, value]) => [option, textOf(option, value)]));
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
        {offered(present).map(([option, { example, choices }]) => {
          const label = labelOf(option);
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
