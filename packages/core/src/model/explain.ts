import * as z from "zod";
import { isRecord } from "../input/checks";
import { problem, type Problem } from "../input/errors";
import { nearest, quote, suggest } from "../text/wording";
import { kinds } from "./batches";
import { countsSchema } from "./batches/listed";
import { sizeSchema } from "./batches/sizes";
import { weightsSchema } from "./batches/spread";
import { families } from "./durations";
import { time } from "./durations/duration";
import { twoMoments } from "./durations/two-moments";
import { ROUTINGS } from "./model";
import {
  arrivalsSchema,
  batchNameSchema,
  batchSchema,
  durationSchema,
  listItemSchema,
  prioritySchema,
  routeItemSchema,
  routingSchema,
} from "./schema";

type Path = readonly PropertyKey[];
type Issue = z.core.$ZodIssue;

/** The branch of a union that `value` was meant for; or else what is wrong, and in which field. */
type Reading = z.ZodType | { complaint: string; key?: string };

const A_DURATION =
  'Give a number, { "mean", "secondMoment" }, or a family such as { "type": "exponential", "mean": 1 }.';
const A_STOP = '{ "queue": "Q1", "lead": 1 }';
const A_PRIORITY = '{ "class": "express", "discipline": "exhaustive" }';
const A_BATCH_NAME =
  'Give a noun of up to 200 characters, such as "page request", or a singular and plural such as ["quiz", "quizzes"].';
const A_SIZE = 'Give a whole number, or a law such as { "type": "geometric", "mean": 3 }.';

const EXPECTED: Record<string, string> = {
  number: "a finite number",
  int: "a whole number",
  string: "text in quotes",
  boolean: "true or false",
  array: "a list in [ ]",
  object: "an object in { }",
};

const given = (value: unknown): string =>
  value === undefined ? "is missing" : `is ${quote(value)}`;

function fieldName(path: Path): string {
  const parts = path.map((key) => {
    if (typeof key === "number") return `[${key}]`;
    return /^[\w$]+$/.test(String(key)) ? `.${String(key)}` : `[${quote(String(key))}]`;
  });
  return parts.join("").replace(/^\./, "") || "The model";
}

function valueAt(value: unknown, path: Path): unknown {
  return path.reduce((inner, key) => (inner as Record<PropertyKey, unknown>)?.[key], value);
}

function readType(type: unknown, schemas: readonly z.ZodObject[]): Reading {
  const types = schemas.map(({ shape }) => shape.type.value as string);
  const complaint = `${given(type)}. ${suggest(type, types)}`;
  return schemas[types.indexOf(type as string)] ?? { key: "type", complaint };
}

function readDuration(value: unknown): Reading {
  if (typeof value === "number") return time;
  if (!isRecord(value)) return { complaint: `${given(value)}. ${A_DURATION}` };
  const schemas = Object.values(families).map(({ schema }) => schema);
  if ("type" in value) return readType(value.type, schemas);
  if (Object.keys(value).some((key) => nearest(key, ["secondMoment"]))) return twoMoments.schema;
  return {
    complaint: `${given(value)}, with neither a "type" nor a "secondMoment". ${A_DURATION}`,
  };
}

function readSize(value: unknown): Reading {
  const [whole, ...laws] = sizeSchema.options;
  if (typeof value === "number") return whole;
  return isRecord(value) ? readType(value.type, laws) : { complaint: `${given(value)}. ${A_SIZE}` };
}

function readBatch(value: unknown): Reading {
  if (!isRecord(value)) return kinds[0].schema;
  const keys = kinds.flatMap((kind) => kind.keys);
  const meant = Object.keys(value).map((own) => (own === "spread" ? "size" : nearest(own, keys)));
  const matches = kinds.filter((kind) => kind.keys.every((key) => meant.includes(key)));
  return (matches.at(-1) ?? kinds[0]).schema;
}

function readByQueue({ options }: typeof countsSchema, noun: string): (value: unknown) => Reading {
  const remedy = `Give a list such as [1, 0, 2], or ${noun} by name such as { "Q1": 1 }.`;
  return (value) =>
    Array.isArray(value)
      ? options[0]
      : isRecord(value)
        ? options[1]
        : { complaint: `${given(value)}. ${remedy}` };
}

function readNameOrObject(
  { options }: z.ZodUnion<readonly [z.ZodType, z.ZodType]>,
  noun: string,
  example: string,
): (value: unknown) => Reading {
  const remedy = `Give ${noun} name in quotes, or an object such as ${example}.`;
  return (value) =>
    typeof value === "string"
      ? options[0]
      : isRecord(value)
        ? options[1]
        : { complaint: `${given(value)}. ${remedy}` };
}

function readRouting(value: unknown): Reading {
  const remedy = `${suggest(value, ROUTINGS)} Or give a matrix of probabilities, with a row for each queue.`;
  return Array.isArray(value)
    ? routingSchema.options[1]
    : { complaint: `${given(value)}. ${remedy}` };
}

function readArrivals(value: unknown): Reading {
  if (isRecord(value)) return readType(value.type, arrivalsSchema.options);
  const remedy = `Give { "type": "profile", "weights": [1, 3, 1], "step": 60 }, or { "type": "renewal", "gap": 1 }.`;
  return { complaint: `${given(value)}. ${remedy}` };
}

/** Zod's error for a union lists every branch. These pick the branch that the user meant. */
const READERS = new Map<unknown, (value: unknown) => Reading>([
  [durationSchema.options, readDuration],
  [sizeSchema.options, readSize],
  [batchSchema.options, readBatch],
  [countsSchema.options, readByQueue(countsSchema, "counts")],
  [weightsSchema.options, readByQueue(weightsSchema, "weights")],
  [routeItemSchema.options, readNameOrObject(routeItemSchema, "a queue's", A_STOP)],
  [listItemSchema.options, readNameOrObject(listItemSchema, "a queue's", A_STOP)],
  [prioritySchema.options, readNameOrObject(prioritySchema, "a class's", A_PRIORITY)],
  [routingSchema.options, readRouting],
  [batchNameSchema.options, (value) => ({ complaint: `${given(value)}. ${A_BATCH_NAME}` })],
  [arrivalsSchema.options, readArrivals],
]);

/** Follows `path` into `schema`, to its end or to the first union. */
function follow(schema: z.ZodType, path: Path): { schema: z.ZodType; path: Path } {
  for (let depth = 0; ; depth++) {
    if (schema instanceof z.ZodOptional) schema = schema.unwrap() as z.ZodType;
    if (schema instanceof z.ZodObject && depth < path.length) {
      schema = schema.shape[path[depth] as string];
    } else if (schema instanceof z.ZodArray && depth < path.length) {
      schema = schema.element as z.ZodType;
    } else return { schema, path: schema instanceof z.ZodUnion ? path.slice(0, depth) : path };
  }
}

function explainUnion(union: z.ZodUnion, value: unknown, path: Path): Problem[] {
  const reading = READERS.get(union.options)!(value);
  if (!("complaint" in reading)) return explain(reading, value, path);
  return [problem(fieldName(reading.key ? [...path, reading.key] : path), reading.complaint)];
}

function complaintAbout(issue: Issue, value: unknown): string {
  const key = issue.path.at(-1);
  const found = given(value);
  const hasLength = typeof value === "string" || Array.isArray(value);
  switch (issue.code) {
    case "invalid_type": {
      const wanted = EXPECTED[issue.expected] ?? issue.expected;
      return `${found}. ${value === undefined ? "Give" : "Use"} ${wanted}.`;
    }
    case "invalid_value":
      if (key === "version") return `${found}, but this Sojourn reads version 1. Update Sojourn.`;
      if (value === "globally-gated") {
        return `${found}, which applies to all queues at once. Set it on the model instead.`;
      }
      return `${found}. ${suggest(value, issue.values.map(String))}`;
    case "too_small":
      if (hasLength) {
        return `is empty. Give it at least one ${Array.isArray(value) ? "item" : "letter"}.`;
      }
      return `${found}. Use ${issue.inclusive ? `${issue.minimum} or more` : `more than ${issue.minimum}`}.`;
    case "too_big":
      if (hasLength) {
        return `has length ${value.length}, above the limit of ${issue.maximum}. Shorten it.`;
      }
      if (key === "load") {
        return `${found}, so work arrives at least as fast as it is served and queues grow without end. Use a load below 1, such as 0.8.`;
      }
      return `${found}, above the limit of ${issue.maximum}. Use ${issue.maximum} or less.`;
    default:
      return `${found}. ${issue.message}.`;
  }
}

/** The ways in which `value` violates `schema`, as sentences naming field, value and remedy. */
export function explain(schema: z.ZodType, value: unknown, base: Path = []): Problem[] {
  const issues = schema.safeParse(value).error?.issues ?? [];
  const found = issues.map((issue) => ({ issue, ...follow(schema, issue.path) }));
  const misspelt: Problem[] = [];
  const meant = new Set<string>();
  for (const { issue, schema: object } of found) {
    if (issue.code !== "unrecognized_keys" || !(object instanceof z.ZodObject)) continue;
    const known = Object.keys(object.shape).filter((key) => key[0] !== "$");
    for (const key of issue.keys) {
      const at = [...base, ...issue.path];
      misspelt.push(problem(fieldName([...at, key]), `is not a known key. ${suggest(key, known)}`));
      meant.add(fieldName([...at, nearest(key, known) ?? key]));
    }
  }
  const unions = new Set<string>();
  const others = found.flatMap(({ issue, schema: inner, path }) => {
    const part = valueAt(value, path);
    const field = fieldName([...base, ...path]);
    if (part === undefined && meant.has(field)) return [];
    if (!(inner instanceof z.ZodUnion)) {
      return issue.code === "unrecognized_keys"
        ? []
        : [problem(field, complaintAbout(issue, part))];
    }
    if (unions.has(field)) return [];
    unions.add(field);
    return explainUnion(inner, part, [...base, ...path]);
  });
  return [...misspelt, ...others];
}
