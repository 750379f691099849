import * as z from "zod";
import { isRecord } from "../core/is-record.ts";
import { SLUG } from "../core/text/slug.ts";
import { isZone } from "../core/time/zone.ts";

const MAX_NAME_LENGTH = 80;

/** A key with nothing after its colon is null in YAML, and means the same as no key. */
export function blankAs<T extends z.ZodType>(empty: unknown, schema: T) {
  return z.preprocess((value) => value ?? empty, schema);
}

/** A key with nothing after its colon, like an empty field of a form, is not set. */
export function withoutBlanks(block: unknown): unknown {
  return withoutBlanksAt(block, () => true);
}

/** Blank keys for which `isKnown` is false stay, to be refused by name. */
export function withoutBlanksAt(block: unknown, isKnown: (key: string) => boolean): unknown {
  if (!isRecord(block)) return block;
  const isSet = ([key, value]: [string, unknown]) => (value ?? "") !== "" || !isKnown(key);
  return Object.fromEntries(Object.entries(block).filter(isSet));
}

/** Reads a number that was put in quotes. */
export function unquoted(value: unknown): unknown {
  return typeof value === "string" && /^\s*[+-]?\d+(\.\d+)?\s*$/.test(value)
    ? Number(value)
    : value;
}

/** A number from `min` to `max`, in quotes or not. */
export function numberIn(min: number, max: number, error: string) {
  return z.preprocess(unquoted, z.number(error).min(min, error).max(max, error));
}

export function wholeNumberIn(min: number, max: number) {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.preprocess(unquoted, z.int(error).min(min, error).max(max, error));
}

/** A block's messages. That for an unknown key lists the known ones, and `firstFault` passes it on. */
export function blockError(shape: z.ZodRawShape, otherwise?: string) {
  const known = Object.keys(shape).join(", ") || "no other keys";
  return ({ code }: { readonly code?: string }) =>
    code === "unrecognized_keys" ? `takes ${known}` : otherwise;
}

/** Takes the yes, no, on and off that Home Assistant's own YAML allows. */
export const flagSchema = z.preprocess(
  (value) => {
    if (typeof value !== "string") return value;
    if (/^(true|yes|on)$/i.test(value)) return true;
    return /^(false|no|off)$/i.test(value) ? false : value;
  },
  z.boolean({ error: "must be true or false" }),
);

export const nameSchema = z.preprocess(
  (value) => (typeof value === "number" ? String(value) : value),
  z
    .string({ error: "must be a name, such as Home" })
    .trim()
    .min(1, { error: "must not be empty" })
    .max(MAX_NAME_LENGTH, { error: `must be at most ${MAX_NAME_LENGTH} characters` })
    .regex(/^\P{Cc}*$/u, { error: "must be one line of text" }),
);

const idError = "must be lower-case letters and digits joined by single _, such as my_home";
export const idSchema = z
  .string({ error: idError })
  .max(MAX_NAME_LENGTH, { error: idError })
  .regex(SLUG, { error: idError });

const zoneError = "must be a time zone, such as Europe/London";
export const zoneSchema = z.string({ error: zoneError }).trim().refine(isZone, zoneError);
