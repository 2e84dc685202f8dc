import type { SizeSpec } from "@sojourn/core";
import type { JSX } from "preact";
import { namesOf, numbersOf, partsOf } from "../../explorer/edits";
import {
  Choice,
  ListField,
  NumberField,
  optionsOf,
  Remove,
  TextField,
  useIsInvalid,
} from "./fields";
import type { Session } from "./session";

export const BATCHES_A_PAGE = 20;

const SIZES = {
  fixed: "Always",
  geometric: "Geometric, mean",
  "shifted-poisson": "1 + Poisson, mean",
  listed: "Chances of 1, 2, …",
};

interface SizeFieldProps {
  label: string;
  field: string;
  value: SizeSpec;
  onChange(size: SizeSpec): void;
}

function SizeField({ label, field, value, onChange }: SizeFieldProps): JSX.Element {
  const mean =
    typeof value !== "object"
      ? value
      : "mean" in value
        ? value.mean
        : value.probabilities.reduce((sum, p, k) => sum + p * (k + 1), 0);
  const choose = (type: keyof typeof SIZES): void => {
    const usable = mean >= 1 ? mean : 3;
    onChange(
      type === "fixed"
        ? Math.round(usable)
        : type === "listed"
          ? { type, probabilities: [0.5, 0.3, 0.2] }
          : { type, mean: usable },
    );
  };
  return (
    <span class="sojourn-duration sojourn-size">
      <Choice
        label={`Law of the size of ${label}`}
        value={typeof value === "object" ? value.type : "fixed"}
        options={optionsOf(SIZES)}
        onChange={choose}
      />
      {typeof value === "object" && value.type === "listed" ? (
        <ListField
          label={`Size of ${label}`}
          field={`${field}.probabilities`}
          value={[...value.probabilities]}
          onChange={(probabilities) => onChange({ ...value, probabilities })}
        />
      ) : (
        <NumberField
          label={`Size of ${label}`}
          field={typeof value === "object" ? `${field}.mean` : field}
          whole={typeof value !== "object"}
          value={mean}
          onChange={(next) => onChange(typeof value === "object" ? { ...value, mean: next } : next)}
        />
      )}
    </span>
  );
}

export function BatchTable({ session, page }: { session: Session; page: number }): JSX.Element {
  const { draft, terms, edit } = session;
  const names = namesOf(draft);
  const unbalanced = useIsInvalid("batches[].probability");
  const first = page * BATCHES_A_PAGE;
  const batches = draft.batches.slice(first, first + BATCHES_A_PAGE);
  const anySpread = batches.some((batch) => "size" in batch);
  const anyClass = draft.batches.some((batch) => batch.class !== undefined);
  return (
    <table class="sojourn-batches">
      {anySpread && (
        <caption>
          A spread {terms.order} draws its size, and then each customer's queue by the weights in
          its row.
        </caption>
      )}
      <thead>
        <tr>
          <th>Probability</th>
          {anyClass && <th class="sojourn-sizes">Class</th>}
          {anySpread && <th class="sojourn-sizes">Size</th>}
          {names.map((name) => (
            <th title={name}>{name}</th>
          ))}
          <th />
        </tr>
      </thead>
      <tbody>
        {batches.flatMap((batch, row) =>
          partsOf(batch).map((part, line) => {
            const k = first + row;
            const label = `batch ${k + 1}`;
            const isSpread = part === "spread";
            return (
              <tr key={`${k} ${part}`}>
                <td>
                  {line > 0 ? (
                    "and besides"
                  ) : (
                    <NumberField
                      label={`Probability of ${label}`}
                      field={`batches[${unbalanced ? "" : k}].probability`}
                      class="sojourn-wide"
                      value={batch.probability}
                      onChange={(probability) => edit("withBatch", k, { probability })}
                    />
                  )}
                </td>
                {anyClass && (
                  <td class="sojourn-sizes">
                    {line === 0 && (
                      <TextField
                        label={`Class of ${label}`}
                        field={`batches[${k}].class`}
                        class="sojourn-name"
                        value={batch.class ?? ""}
                        onChange={(name) => edit("withClass", k, name)}
                      />
                    )}
                  </td>
                )}
                {anySpread && (
                  <td class="sojourn-sizes">
                    {isSpread && "size" in batch ? (
                      <SizeField
                        label={label}
                        field={`batches[${k}].size`}
                        value={batch.size}
                        onChange={(size) => edit("withBatch", k, { size })}
                      />
                    ) : (
                      "As counted"
                    )}
                  </td>
                )}
                {numbersOf(draft, batch, part).map((count, i) => (
                  <td key={i}>
                    <NumberField
                      label={`${line > 0 ? "Weight of " : ""}${names[i]} in ${label}`}
                      field={`batches[${k}].${part}[${i}]`}
                      class={`${isSpread ? "" : "sojourn-count"} ${count === 0 ? "sojourn-zero" : ""}`}
                      whole={!isSpread}
                      digits={isSpread ? 3 : 6}
                      value={count}
                      onChange={(next) => edit("withCount", k, i, next, part)}
                    />
                  </td>
                ))}
                <td>
                  {line === 0 && (
                    <Remove
                      label={`Remove ${label}`}
                      disabled={draft.batches.length === 1}
                      onClick={() => edit("withoutBatch", k)}
                    />
                  )}
                </td>
              </tr>
            );
          }),
        )}
      </tbody>
    </table>
  );
}
