import type { AnyDurationSpec } from "@sojourn/core";
import type { JSX } from "preact";
import { FAMILIES, familyOf, inFamily } from "../../explorer/families";
import {
  Choice,
  type FieldProps,
  ListField,
  NumberField,
  optionsOf,
  parseNumber,
  Typed,
} from "./fields";

/** Rows of numbers, with a semicolon between rows. */
function MatrixField(props: FieldProps<number[][]>): JSX.Element {
  const parse = (text: string): number[][] =>
    text
      .split(";")
      .map((row) =>
        row
          .split(/[\s,]+/)
          .filter(Boolean)
          .map(parseNumber),
      )
      .filter((row) => row.length > 0);
  const show = (rows: number[][]): string => rows.map((row) => row.join(", ")).join("; ");
  return <Typed class="sojourn-list" {...props} parse={parse} show={show} />;
}

const PARAMETERS: Record<string, string> = { secondMoment: "E[X²]", probabilities: "p" };

export function DurationField(props: FieldProps<AnyDurationSpec>): JSX.Element {
  const { label, value, onChange, field } = props;
  const parameters =
    typeof value === "object"
      ? Object.entries(value).filter(([key]) => key !== "type")
      : [["time", value] as const];
  return (
    <span class="sojourn-duration">
      <Choice
        label={`${label} family`}
        value={familyOf(value)}
        options={optionsOf(FAMILIES)}
        onChange={(family) => onChange(inFamily(value, family))}
      />
      {parameters.map(([key, parameter]) => {
        const common = {
          caption: PARAMETERS[key] ?? key,
          label: `${label} ${key === "secondMoment" ? "second moment" : key}`,
          field: field && (typeof value === "object" ? `${field}.${key}` : field),
          onChange: (next: unknown) =>
            onChange(
              (typeof value === "object" ? { ...value, [key]: next } : next) as AnyDurationSpec,
            ),
        };
        const whole = key === "shape" && familyOf(value) === "erlang";
        if (key === "rates") return <MatrixField key={key} {...common} value={parameter} />;
        return Array.isArray(parameter) ? (
          <ListField key={key} {...common} value={parameter} />
        ) : (
          <NumberField key={key} {...common} value={parameter} whole={whole} />
        );
      })}
    </span>
  );
}
