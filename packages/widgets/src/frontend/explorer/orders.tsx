import type { AnyFitOptions, DurationSpec } from "@sojourn/core";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Choice, DurationField, Labelled, optionsOf, TextField, Tick } from "./fields";
import {
  asksForSetting,
  type Chosen,
  inLabels,
  optionsFrom,
  OrderSettings,
} from "./order-settings";
import { Remarks, Tables } from "./results";
import type { Session } from "./session";
import { FilePicker } from "./toolbar";

const TABLES = ".csv,.tsv,.txt,.dat,.xlsx,.xlsm,.xlsb,.xls,.ods,.gz,.zip";

/** The columns to choose, each with the headers that suggest it. */
const COLUMNS = {
  order: { label: "Order", guess: /order|invoice|auftrag/i },
  queue: { label: "Queue", guess: /aisle|alley|zone|queue|gang/i },
  product: { label: "Product", guess: /sku|product|item|article/i },
  quantity: { label: "Quantity", guess: /^(quantity|qty)$/i },
  time: { label: "Time", guess: undefined },
  clock: { label: "Time of day", guess: undefined },
};

const UNITS = { "": "Seconds", minute: "Minutes", hour: "Hours", day: "Days" };

export function OrdersForm({ session }: { session: Session }): JSX.Element {
  const { files, link, summary } = session;
  const columnsFor = (key: string): string[] =>
    ((key === "time" || key === "clock") && files.headers ? files.headers : files.orders)
      ?.columns ?? [];
  const [chosen, setChosen] = useState<Chosen>({});
  const [settings, setSettings] = useState<Chosen>({});
  const [baskets, setBaskets] = useState(false);
  const [service, setService] = useState<DurationSpec>({ type: "exponential", mean: 10 });
  const [switchover, setSwitchover] = useState<DurationSpec>(20);
  const choose = (key: string) => (value: string) => setChosen({ ...chosen, [key]: value });
  const columnFor = (key: keyof typeof COLUMNS): string => {
    const columns = columnsFor(key);
    if (chosen[key] === "" || columns.includes(chosen[key])) return chosen[key];
    const fits = (name: string): boolean =>
      Boolean(COLUMNS[key].guess?.test(name)) && !/date|time/i.test(name);
    return (!baskets && !(key === "queue" && files.locations) && columns.find(fits)) || "";
  };
  const timed = columnFor("time") !== "";
  const keys = (Object.keys(COLUMNS) as (keyof typeof COLUMNS)[]).filter((key) =>
    key === "clock" ? timed : !baskets || key === "order" || key === "time",
  );
  const { locations, headers } = files;
  const present = { time: timed, quantity: !baskets && columnFor("quantity"), locations, headers };
  const messages = [files.fit?.error ?? "", ...(files.fit?.warnings ?? [])];

  const fit = (): void => {
    const texts = [
      ...keys.map((key) => [key, columnFor(key)]),
      ...(timed ? ["timeUnit", "hours"] : []).map((key) => [key, chosen[key]]),
    ];
    const { time, clock, ...named } = Object.fromEntries(texts.filter(([, value]) => value));
    const options: Partial<AnyFitOptions> = {
      ...named,
      ...(time && { time: clock ? [time, clock] : time }),
      ...optionsFrom(settings, present),
      baskets,
      service,
      switchover,
    };
    link.send({ type: "fit", options: timed ? options : { ...options, load: summary?.load } });
  };
  return (
    <div class="sojourn-orders">
      <div class="sojourn-row">
        <FilePicker session={session} role="orders" accept={TABLES} text="Choose order file" />
        <span>{files.orders?.name ?? "CSV, a workbook or an archive"}</span>
        <FilePicker
          session={session}
          role="locations"
          accept={TABLES}
          text="Choose product-to-queue table"
        />
        <span>{files.locations ?? "Needed without a queue column"}</span>
        {files.locations && (
          <button onClick={() => link.send({ type: "forget" })}>Remove table</button>
        )}
        <Tick label="One basket a row" value={baskets} onChange={setBaskets} />
      </div>
      {files.orders && (
        <>
          <div class="sojourn-row">
            {keys.map((key) => (
              <Labelled key={key} text={COLUMNS[key].label}>
                <Choice
                  label={`${COLUMNS[key].label} column`}
                  value={columnFor(key)}
                  options={[["", "None"], ...columnsFor(key).map((name) => [name, name] as const)]}
                  onChange={choose(key)}
                />
              </Labelled>
            ))}
            {timed && (
              <Labelled text="Times are in">
                <Choice<string>
                  label="Times are in"
                  value={chosen.timeUnit ?? ""}
                  options={optionsOf(UNITS)}
                  onChange={choose("timeUnit")}
                />
              </Labelled>
            )}
            {timed && (
              <Labelled text="Hours">
                <TextField
                  label="Working hours, such as 08:00-17:00"
                  class="sojourn-name"
                  value={chosen.hours ?? ""}
                  onChange={choose("hours")}
                />
              </Labelled>
            )}
          </div>
          <div class="sojourn-row">
            <FilePicker
              session={session}
              role="headers"
              accept={TABLES}
              text="Choose order headers"
            />
            <span>{headers?.name ?? "Needed if the times are in a table of their own"}</span>
            {headers && (
              <button onClick={() => link.send({ type: "forget", role: "headers" })}>
                Remove headers
              </button>
            )}
          </div>
          <OrderSettings
            chosen={settings}
            present={present}
            asked={messages.some(asksForSetting)}
            onChange={setSettings}
          />
          <div class="sojourn-row">
            <span>Service</span>
            <DurationField label="Fitted service" value={service} onChange={setService} />
            <span>Switch-over</span>
            <DurationField label="Fitted switch-over" value={switchover} onChange={setSwitchover} />
            <button class="sojourn-primary" onClick={fit}>
              Make the model
            </button>
          </div>
        </>
      )}
      {files.fit?.error && (
        <div class="sojourn-error" role="alert">
          {inLabels(files.fit.error)}
        </div>
      )}
      {files.fit && <Tables tables={files.fit.tables} />}
      <Remarks warnings={files.fit?.warnings.map(inLabels)} />
    </div>
  );
}
