import type { AnyDurationSpec, TimeUnit } from "@sojourn/core";
import type { AnyFitOptions } from "@sojourn/orders";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { FileRole, SideTable } from "../../explorer/contract";
import { termsOf } from "../../explorer/terms";
import {
  Checkbox,
  Choice,
  DurationField,
  namedOptions,
  NumberField,
  optionsOf,
  TextField,
} from "./fields";
import {
  asksForSetting,
  type Chosen,
  withLabels,
  optionsFrom,
  OrderSettings,
} from "./order-settings";
import type { Session } from "./session";
import { UNITS } from "./system-editor";
import { Remarks, Tables } from "./tables";
import { FilePicker } from "./toolbar";

const TABLES = ".csv,.tsv,.txt,.dat,.xlsx,.xlsm,.xlsb,.xls,.ods,.gz,.zip";

/** The columns to choose, each with the headers that suggest it. */
const COLUMNS = {
  order: { label: "Order", guess: /order|invoice|auftrag/i },
  queue: { label: "Queue", guess: /aisle|alley|zone|queue|gang/i },
  product: { label: "Product", guess: /sku|product|item|article/i },
  quantity: { label: "Quantity", guess: /^(quantity|qty)$/i },
  time: { label: "Time", guess: /date|datum|placed|created|timestamp/i },
  clock: { label: "Time of day", guess: undefined },
};

export function OrdersForm(props: { session: Session; opening: boolean }): JSX.Element {
  const { session, opening } = props;
  const { files, act } = session;
  const columnsFor = (key: string): string[] =>
    ((key === "time" || key === "clock") && files.headers ? files.headers : files.orders)
      ?.columns ?? [];
  const [chosen, setChosen] = useState<Chosen>({});
  const [settings, setSettings] = useState<Chosen>({});
  const [baskets, setBaskets] = useState(false);
  const [service, setService] = useState<AnyDurationSpec>({ type: "exponential", mean: 10 });
  const [switchover, setSwitchover] = useState<AnyDurationSpec>(20);
  const [demand, setDemand] = useState<number | "">("");
  const [timeUnit, setTimeUnit] = useState<TimeUnit>("second");
  const terms = termsOf({ timeUnit });
  const choose = (key: string) => (value: string) => setChosen({ ...chosen, [key]: value });
  const columnFor = (key: keyof typeof COLUMNS): string => {
    const columns = columnsFor(key);
    if (chosen[key] === "" || columns.includes(chosen[key])) return chosen[key];
    const fits = (name: string): boolean =>
      Boolean(COLUMNS[key].guess?.test(name)) && (key === "time" || !/date|time/i.test(name));
    return (!baskets && !(key === "queue" && files.locations) && columns.find(fits)) || "";
  };
  const timed = columnFor("time") !== "";
  const keys = (Object.keys(COLUMNS) as (keyof typeof COLUMNS)[]).filter((key) =>
    key === "clock" ? timed : !baskets || key === "order" || key === "time",
  );
  const { locations, headers } = files;
  const present = { time: timed, quantity: !baskets && columnFor("quantity"), locations, headers };
  const messages = [files.fit?.error ?? "", ...(files.fit?.warnings ?? [])];

  const fit = (keepModel: boolean): void => {
    const texts = keys.map((key) => [key, columnFor(key)]);
    if (timed) texts.push(["hours", chosen.hours]);
    const { time, clock, ...named } = Object.fromEntries(texts.filter(([, value]) => value));
    const options: Partial<AnyFitOptions> = {
      ...named,
      ...(time && { time: clock ? [time, clock] : time }),
      ...optionsFrom(settings, present),
      baskets,
      service,
      switchover,
      ...(!keepModel && { timeUnit }),
    };
    act({ type: "fit", request: { options, demand, keepModel } });
  };
  const picker = (role: FileRole, text: string): JSX.Element => (
    <FilePicker session={session} role={role} accept={TABLES} text={text} />
  );
  const remover = (role: SideTable, text: string): JSX.Element => (
    <button onClick={() => act({ type: "forget", role })}>{text}</button>
  );
  return (
    <div class="sojourn-orders">
      <div class="sojourn-row">
        {picker("orders", "Choose order file")}
        <span>{files.orders?.name ?? "CSV, a workbook or an archive"}</span>
        {picker("locations", "Choose product-to-queue table")}
        <span>{files.locations ?? "Needed without a queue column"}</span>
        {files.locations && remover("locations", "Remove table")}
        <Checkbox label="One basket a row" value={baskets} onChange={setBaskets} />
      </div>
      {files.orders && (
        <>
          <div class="sojourn-row">
            {keys.map((key) => (
              <Choice
                key={key}
                caption={COLUMNS[key].label}
                label={`${COLUMNS[key].label} column`}
                value={columnFor(key)}
                options={[["", "None"], ...namedOptions(columnsFor(key))]}
                onChange={choose(key)}
              />
            ))}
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
                onChange={setDemand}
              />
            )}
          </div>
          <div class="sojourn-row">
            {picker("headers", "Choose order headers")}
            <span>{headers?.name ?? "Needed if the times are in a table of their own"}</span>
            {headers && remover("headers", "Remove headers")}
          </div>
          <OrderSettings
            chosen={settings}
            present={present}
            asked={messages.some(asksForSetting)}
            onChange={setSettings}
          />
          <div class="sojourn-row">
            <span>{terms.service}</span>
            <DurationField label="Fitted service" value={service} onChange={setService} />
            <span>{terms.switchover} to the next queue</span>
            <DurationField label="Fitted switch-over" value={switchover} onChange={setSwitchover} />
            <Choice
              caption="in"
              label="Times are in"
              value={timeUnit}
              options={optionsOf(UNITS)}
              onChange={(unit) => setTimeUnit(unit)}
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
      {files.fit?.error && (
        <div class="sojourn-error" role="alert">
          {withLabels(files.fit.error)}
        </div>
      )}
      {files.fit && <Tables tables={files.fit.tables} />}
      <Remarks warnings={files.fit?.warnings.map(withLabels)} />
    </div>
  );
}
