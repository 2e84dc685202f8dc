import type { z } from "zod";
import { problem, type Problem } from "../input/errors";
import { nearest, quote, suggest } from "../text/wording";
import { families } from "./durations";
import { time } from "./durations/duration";
import { twoMoments } from "./durations/two-moments";
import { batchSchema, countList, countsByName, modelSchema, queueSchema } from "./schema";

type Path = readonly PropertyKey[];
type Issue = z.core.$ZodIssue;

const A_DURATION =
  'Give a number, { "mean", "secondMoment" }, or a family such as { "type": "exponential", "mean": 1 }.';

const EXPECTED: Record<string, string> = {
  number: "a finite number",
  int: "a whole number",
  string: "text in quotes",
  array: "a list in [ ]",
  object: "an object in { }",
};

const isRecord = (value: unknown): value is Record<PropertyKey, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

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

/** The schema of the object at `path`, for the keys it allows. */
function objectAt(schema: z.ZodType, path: Path): z.ZodObject {
  if (schema !== modelSchema || path.length === 0) return schema as z.ZodObject;
  return path[0] === "queues" ? queueSchema : batchSchema;
}

/** A union's own complaint lists every branch. Ask the branch that the user meant instead. */
function explainUnion(value: unknown, path: Path): Problem[] {
  const about = (complaint: string): Problem[] => [problem(fieldName(path), complaint)];
  const given = value === undefined ? "is missing" : `is ${quote(value)}`;
  if (path.at(-1) === "counts") {
    if (Array.isArray(value)) return explain(countList, value, path);
    if (isRecord(value)) return explain(countsByName, value, path);
    return about(`${given}. Give a list such as [1, 0, 2], or counts by name such as { "Q1": 1 }.`);
  }
  if (typeof value === "number") return explain(time, value, path);
  if (!isRecord(value)) return about(`${given}. ${A_DURATION}`);
  if ("type" in value) {
    const family = Object.entries(families).find(([type]) => type === value.type)?.[1];
    if (family) return explain(family.schema, value, path);
    const remedy = suggest(value.type, Object.keys(families));
    return [problem(fieldName([...path, "type"]), `is ${quote(value.type)}. ${remedy}`)];
  }
  const hasSecondMoment = Object.keys(value).some((key) => nearest(key, ["secondMoment"]));
  if (hasSecondMoment) return explain(twoMoments.schema, value, path);
  return about(`${given}, with neither a "type" nor a "secondMoment". ${A_DURATION}`);
}

function complaintAbout(issue: Issue, value: unknown): string {
  const key = issue.path.at(-1);
  const given = `is ${quote(value)}`;
  const hasLength = typeof value === "string" || Array.isArray(value);
  switch (issue.code) {
    case "invalid_type": {
      const wanted = EXPECTED[issue.expected] ?? issue.expected;
      return value === undefined ? `is missing. Give ${wanted}.` : `${given}. Use ${wanted}.`;
    }
    case "invalid_value":
      if (key === "version") return `${given}, but this Sojourn reads version 1. Update Sojourn.`;
      if (value === "globally-gated") {
        return `${given}, which applies to all queues at once. Set it on the model instead.`;
      }
      return `${given}. ${suggest(value, issue.values.map(String))}`;
    case "too_small":
      if (hasLength) {
        return `is empty. Give it at least one ${Array.isArray(value) ? "item" : "letter"}.`;
      }
      return `${given}. Use ${issue.inclusive ? `${issue.minimum} or more` : `more than ${issue.minimum}`}.`;
    case "too_big":
      if (hasLength) {
        return `has length ${value.length}, above the limit of ${issue.maximum}. Shorten it.`;
      }
      if (key === "load") {
        return `${given}, so work arrives at least as fast as it is served and queues grow without end. Use a load below 1, such as 0.8.`;
      }
      return `${given}, above the limit of ${issue.maximum}. Use ${issue.maximum} or less.`;
    default:
      return `${given}. ${issue.message}.`;
  }
}

/** What is wrong with `value` by `schema`, in sentences that name field, value and remedy. */
export function explain(schema: z.ZodType, value: unknown, base: Path = []): Problem[] {
  const issues = schema.safeParse(value).error?.issues ?? [];
  const misspelt: Problem[] = [];
  const meant = new Set<string>();
  for (const issue of issues) {
    if (issue.code !== "unrecognized_keys" || insideUnion(schema, issue.path)) continue;
    const known = Object.keys(objectAt(schema, issue.path).shape).filter((key) => key[0] !== "$");
    for (const key of issue.keys) {
      const at = [...base, ...issue.path];
      misspelt.push(problem(fieldName([...at, key]), `is not a known key. ${suggest(key, known)}`));
      meant.add(fieldName([...at, nearest(key, known) ?? key]));
    }
  }
  const unions = new Set<string>();
  const others = issues.flatMap((issue) => {
    const union = insideUnion(schema, issue.path);
    const at = union ?? issue.path;
    const [inner, field] = [valueAt(value, at), fieldName([...base, ...at])];
    if (inner === undefined && meant.has(field)) return [];
    if (!union) {
      return issue.code === "unrecognized_keys"
        ? []
        : [problem(field, complaintAbout(issue, inner))];
    }
    if (unions.has(field)) return [];
    unions.add(field);
    return explainUnion(inner, [...base, ...at]);
  });
  return [...misspelt, ...others];
}

/** The path of the duration or the counts that `path` leads into, if it does. */
function insideUnion(schema: z.ZodType, path: Path): Path | undefined {
  if (schema.def.type === "union") return [];
  const isUnion = ["service", "switchover", "counts"].includes(path[2] as string);
  return schema === modelSchema && isUnion ? path.slice(0, 3) : undefined;
}
