import type { JSX } from "preact";
import { useReducer, useRef } from "preact/hooks";
import type { FileRole } from "../../explorer/contract";
import type { SideTable } from "../../explorer/document";
import { READING_LABELS } from "../../explorer/page-words";
import { termsOf } from "../../explorer/terms";
import { DurationField } from "./duration-field";
import { Checkbox, Choice, namedOptions, NumberField, optionsOf, TextField } from "./fields";
import {
  type Column,
  columnsOf,
  formFor,
  headersFor,
  type OrderForm,
  presentIn,
  requestOf,
} from "./order-form";
import { asksForSetting, OrderSettings } from "./order-settings";
import type { Session } from "./session";
import { UNITS } from "./system-editor";
import { Remarks, Tables } from "./tables";
import { FilePicker } from "./toolbar";

const TABLES = ".csv,.tsv,.txt,.dat,.xlsx,.xlsm,.xlsb,.xls,.ods,.gz,.zip";

const FURTHER: Column[] = ["class", "due", "done", "picker"];

/** The form starts anew with each file, and follows the document's reading through Undo. */
function useForm({ files, orders }: Session): [OrderForm, (changes: Partial<OrderForm>) => void] {
  const [, rerender] = useReducer<number, void>((count) => count + 1, 0);
  const held = useRef<{ id?: string; request?: string; form?: OrderForm }>({}).current;
  const id = files.orders?.id ?? held.id;
  const request = JSON.stringify(orders?.request);
  if (!held.form || id !== held.id || (orders && request !== held.request)) {
    const form = formFor(files, orders, held.form);
    // The box may be ticked before the first file is chosen.
    held.form = !held.id && held.form?.baskets ? { ...form, baskets: true } : form;
  }
  Object.assign(held, { id, request });
  return [held.form, (changes) => ((held.form = { ...held.form!, ...changes }), rerender())];
}

export function OrdersForm(props: { session: Session; opening: boolean }): JSX.Element {
  const { session, opening } = props;
  const { files, orders, act, worded } = session;
  const [form, change] = useForm(session);
  const { chosen, baskets, service, switchover, demand, timeUnit } = form;
  const terms = termsOf({ timeUnit });
  const choose = (key: string) => (value: string) =>
    change({ chosen: { ...chosen, [key]: value } });
  const columns = columnsOf(form, files);
  const timed = Boolean(columns.get("time"));
  const { headers, error, missing } = files;
  const read = !error && orders?.files.orders!.id === files.orders?.id ? orders : null;
  const fit = (keepModel: boolean): void =>
    act({ type: "fit", request: requestOf(form, files, keepModel) });
  const choices = (further: boolean): JSX.Element[] =>
    [...columns]
      .filter(([key]) => FURTHER.includes(key) === further)
      .map(([key, name]) => {
        const label = key === "clock" ? "Time of day" : READING_LABELS[key];
        return (
          <Choice
            key={key}
            caption={label}
            label={`${label} column`}
            value={name}
            options={[["", "None"], ...namedOptions(headersFor(key, files))]}
            onChange={choose(key)}
          />
        );
      });
  const picker = (role: FileRole, text: string): JSX.Element => (
    <FilePicker session={session} role={role} accept={TABLES} text={text} />
  );
  const remover = (role: SideTable, text: string): JSX.Element => (
    <button onClick={() => act({ type: "forget", role })}>{text}</button>
  );
  return (
    <div class="sojourn-orders sojourn-reading">
      <div class="sojourn-row">
        {picker("orders", "Choose order file")}
        <span>{files.orders?.name ?? "CSV, a workbook or an archive"}</span>
        {picker("locations", "Choose product-to-queue table")}
        <span>{files.locations?.name ?? "Needed without a queue column"}</span>
        {files.locations && remover("locations", "Remove table")}
        <Checkbox
          label="One basket a row"
          value={baskets}
          onChange={(on) => change({ baskets: on })}
        />
      </div>
      {missing.map(({ name }) => (
        <p class="sojourn-warning">“{name}” could not be kept. Choose it again.</p>
      ))}
      {files.orders && (
        <>
          <div class="sojourn-row">
            {choices(false)}
            {timed ? (
              <TextField
                caption="Working hours"
                label="Working hours, such as 08:00-17:00"
                class="sojourn-name"
                placeholder="as in the file"
                value={chosen.hours ?? ""}
                onChange={choose("hours")}
              />
            ) : (
              <NumberField
                caption={terms.rate}
                label="Demand"
                class="sojourn-wide"
                placeholder="needed"
                value={demand as number}
                onChange={(next) => change({ demand: next })}
              />
            )}
          </div>
          {columns.get("quantity") && (
            <p class="sojourn-note">
              Each unit of “Quantity” is one pick. Choose None if a line is one pick, whatever its
              quantity.
            </p>
          )}
          {!baskets && (
            <div class="sojourn-row">
              {choices(true)}
              {timed && (
                <span class="sojourn-held">
                  With “Done”, the model can be checked against what happened.
                </span>
              )}
            </div>
          )}
          <div class="sojourn-row">
            {picker("headers", "Choose order headers")}
            <span>{headers?.name ?? "Needed if the times are in a table of their own"}</span>
            {headers && remover("headers", "Remove headers")}
          </div>
          <OrderSettings
            chosen={form.settings}
            present={presentIn(form, files)}
            asked={[error ?? "", ...(read?.warnings ?? [])].some(asksForSetting)}
            onChange={(settings) => change({ settings })}
          />
          <div class="sojourn-row">
            <span class="sojourn-duration">
              {terms.service}
              <DurationField
                label="Fitted service"
                value={service}
                onChange={(next) => change({ service: next })}
              />
            </span>
            <span class="sojourn-duration">
              {terms.switchover} to the next queue
              <DurationField
                label="Fitted switch-over"
                value={switchover}
                onChange={(next) => change({ switchover: next })}
              />
            </span>
            <Choice
              caption="in"
              label="Times are in"
              value={timeUnit}
              options={optionsOf(UNITS)}
              onChange={(unit) => change({ timeUnit: unit })}
            />
          </div>
          <div class="sojourn-row">
            <button class="sojourn-primary" onClick={() => fit(false)}>
              Make the model
            </button>
            {!opening && (
              <button
                title="For a replay, and for moving products. The model stays as it is."
                onClick={() => fit(true)}
              >
                Use these orders with the present model
              </button>
            )}
          </div>
        </>
      )}
      {error && (
        <div class="sojourn-error" role="alert">
          {worded(error)}
        </div>
      )}
      {read && <Tables tables={read.tables} />}
      <Remarks warnings={read?.warnings.map(worded)} />
    </div>
  );
}
