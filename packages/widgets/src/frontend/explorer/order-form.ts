// What the form for an order file holds, and how that turns into a request to read it, and back.
import type { AnyDurationSpec, TimeUnit } from "@sojourn/core";
import type { AnyFitOptions } from "@sojourn/orders";
import type { FitRequest, PickedFiles, Reading } from "../../explorer/document";
import { type Chosen, chosenIn, optionsFrom, type Present } from "./order-settings";

export interface OrderForm {
  /** The columns that were chosen, and the working hours. A column that is not here is guessed. */
  chosen: Chosen;
  settings: Chosen;
  baskets: boolean;
  service: AnyDurationSpec;
  switchover: AnyDurationSpec;
  demand: number | "";
  timeUnit: TimeUnit;
}

const DUE = /^due|deadline/i;
const DONE = /^(done|completed|finished|picked)(.?(at|on|time))?$/i;
const isAboutTime = (name: string): boolean => /date|time/i.test(name);
const naming =
  (pattern: RegExp) =>
  (name: string): boolean =>
    pattern.test(name) && !isAboutTime(name);

/** The columns to choose, each with a test for the headers that suggest it. */
const GUESSES = {
  order: naming(/order|invoice|auftrag/i),
  queue: naming(/aisle|alley|zone|queue|gang/i),
  product: naming(/sku|product|item|article/i),
  quantity: naming(/^(quantity|qty)$/i),
  time: (name: string) => /date|datum|placed|created|timestamp/i.test(name) && !DUE.test(name),
  clock: () => false,
  class: naming(/^(class|priority)$/i),
  due: (name: string) => DUE.test(name),
  done: (name: string) => DONE.test(name),
  picker: () => false,
};

export type Column = keyof typeof GUESSES;
const COLUMNS = Object.keys(GUESSES) as Column[];

export function headersFor(key: Column, { orders, headers }: PickedFiles): string[] {
  const own = orders?.columns ?? [];
  if (!headers || ["order", "queue", "product", "quantity", "picker"].includes(key)) return own;
  return key === "time" || key === "clock"
    ? headers.columns
    : [...new Set([...headers.columns, ...own])];
}

/** The columns that apply, in the order shown. "" stands for none. */
export function columnsOf({ chosen, baskets }: OrderForm, files: PickedFiles): Map<Column, string> {
  const columnFor = (key: Column): string => {
    const names = headersFor(key, files);
    if (chosen[key] === "" || names.includes(chosen[key])) return chosen[key];
    return (!baskets && !(key === "queue" && files.locations) && names.find(GUESSES[key])) || "";
  };
  const needs: Partial<Record<Column, Column>> = {
    clock: "time",
    due: "time",
    done: "time",
    picker: "done",
  };
  const applies = (key: Column): boolean =>
    (!baskets || ["order", "time", "clock"].includes(key)) &&
    (!needs[key] || (applies(needs[key]) && columnFor(needs[key]) !== ""));
  return new Map(COLUMNS.filter(applies).map((key) => [key, columnFor(key)]));
}

export function presentIn(form: OrderForm, files: PickedFiles): Present {
  const columns = columnsOf(form, files);
  return { ...files, time: columns.get("time"), quantity: columns.get("quantity") };
}

export function requestOf(form: OrderForm, files: PickedFiles, keepModel: boolean): FitRequest {
  const { chosen, settings, baskets, service, switchover, demand, timeUnit } = form;
  const columns = [...columnsOf(form, files)].filter(([, name]) => name);
  const { time, clock, ...named } = Object.fromEntries(columns);
  const options: Partial<AnyFitOptions> = {
    ...named,
    ...(time && { time: clock ? [time, clock] : time }),
    ...(time && chosen.hours && { hours: chosen.hours }),
    ...optionsFrom(settings, presentIn(form, files)),
    baskets,
    service,
    switchover,
    ...(!keepModel && { timeUnit }),
  };
  return { options, demand, keepModel };
}

const BLANK: OrderForm = {
  chosen: {},
  settings: {},
  baskets: false,
  service: { type: "exponential", mean: 10 },
  switchover: 20,
  demand: "",
  timeUnit: "second",
};

/** The form of a file that is in use is how it was read. Another file takes over only the durations of `earlier`. */
export function formFor(files: PickedFiles, reading: Reading | null, earlier = BLANK): OrderForm {
  const { service, switchover, timeUnit } = earlier;
  const fresh = { ...BLANK, service, switchover, timeUnit };
  if (!reading || reading.files.orders!.id !== files.orders?.id) return fresh;
  const { options, demand = "" } = reading.request;
  const [time, clock] = [options.time ?? []].flat();
  const named: Record<string, unknown> = { ...options, time, clock };
  const chosen = [...COLUMNS, "hours"].map((key) => [key, String(named[key] ?? "")]);
  return {
    chosen: Object.fromEntries(chosen),
    settings: chosenIn(options, files.orders.columns),
    baskets: options.baskets === true,
    service: options.service ?? service,
    switchover: options.switchover ?? switchover,
    demand,
    timeUnit: options.timeUnit ?? timeUnit,
  };
}
